/* The text of --help, from which the man page is made. */
#ifndef LOADROM_CLI_HELP_H
#define LOADROM_CLI_HELP_H

void help_print(void);

#endif

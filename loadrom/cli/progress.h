/* A bar on standard error. Only a terminal sees it grow; a file gets the finished one. */
#ifndef LOADROM_CLI_PROGRESS_H
#define LOADROM_CLI_PROGRESS_H

/* 100 percent ends the bar. */
void progress_show(const char *label, unsigned percent);

/* Ends the line of a bar that stopped short, if there is one. */
void progress_abandon(void);

#endif

/* Walks the tags of an XML text. No DTD is read, so only XML's own five entities are known. */
#ifndef LOADROM_XML_H
#define LOADROM_XML_H

#include "loadrom/text.h"

struct xml_tag {
    struct span name;
    struct span attributes;
    struct span text;   /* from here to the next tag */
    bool opens, closes; /* <a/> does both */
};

/* Takes the next tag off `xml`, passing over comments, CDATA and declarations. */
bool xml_next_tag(struct span *xml, struct xml_tag *tag);

/* Empty if the tag has no such attribute. */
struct span xml_attribute(const struct xml_tag *tag, const char *name);

/* Copies what fits, trimmed, with its entities replaced, as printable UTF-8. */
void xml_copy_text(char *to, size_t capacity, struct span text);

#endif

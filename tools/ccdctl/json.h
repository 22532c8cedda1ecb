/* SPDX-License-Identifier: GPL-2.0 */
/* One JSON object on standard output. A key is NULL at the top and inside a list. */
#ifndef CCDCTL_JSON_H
#define CCDCTL_JSON_H

void json_open(const char *key, char bracket);
void json_close(char bracket);
void json_text(const char *key, const char *text);
void json_number(const char *key, double number);
void json_value(const char *key, const char *text);

#endif

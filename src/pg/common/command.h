/*
 * command.h
 *		Running a utility command that we have put together.
 */
#ifndef JSONSCHEMA_COMMAND_H
#define JSONSCHEMA_COMMAND_H

extern void run_command(const char *command);

#endif /* JSONSCHEMA_COMMAND_H */

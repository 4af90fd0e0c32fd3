/* Undoing what a supervisor has inherited, so that every case starts from a known state. */
#ifndef PJC_RESET_H
#define PJC_RESET_H

/* Unlike set_handler(), it needs no journal. */
void set_action(int signal, void (*handler)(int));
void reset_signal_actions(void);
void reset_signal_mask(void);
void reset_limits(void);
/* Variables that no case minds stay, since a loader, emulator or sanitizer may depend on them. */
void reset_environment(const char *scratch);
void read_from_nothing(void);

#endif

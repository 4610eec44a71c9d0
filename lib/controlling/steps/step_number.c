#include "controlling/steps/step_number.h"

void note_shared_step(struct step *step, struct step_numbers numbers, const char *text)
{
    const struct {
        const char *clause;
        const char *number;
    } clauses[] = {
        {"10.1.1.4.2", numbers.prearranged_invite},   {"10.1.2.4.1.1", numbers.chat_invite},
        {"10.1.1.4.7", numbers.prearranged_reinvite}, {"10.1.2.4.1.2", numbers.chat_reinvite},
        {"10.1.1.4.8", numbers.prearranged_reinvite}, {"10.1.2.4.1.3", numbers.chat_reinvite},
    };
    const char *number = "";
    for (size_t i = 0; i < COUNT_OF(clauses); i++)
        if (clauses[i].number && strcmp(step->clause, clauses[i].clause) == 0)
            number = clauses[i].number;
    note(step, number, text);
}

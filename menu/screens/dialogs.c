#include "menu/dialogs.h"

#include <string.h>

#include "menu/menu.h"
#include "menu/names.h"
#include "menu/text.h"

enum {
    SUBJECT_ROWS = 3,
    BAR_ROW = 11,
    BAR_DOTS = TEXT_WIDTH * 8,
};

/* menu_plain_name would turn a '\n' into a question mark. */
static void copy_lines(char *plain, size_t size, const char *text)
{
    size_t length = 0;
    plain[0] = '\0';
    while (*text && length + 1 < size) {
        char line[MENU_TEXT_SIZE + 1] = {0};
        size_t line_length = strcspn(text, "\n");
        memcpy(line, text, line_length < MENU_TEXT_SIZE ? line_length : MENU_TEXT_SIZE);
        length += menu_plain_name(plain + length, size - length, line);
        text += line_length;
        if (*text == '\n') {
            text_add(plain, size, "\n");
            length = strlen(plain);
            text++;
        }
    }
}

static void show(struct menu *menu, struct dialog *dialog, const char *title, const char *subject,
                 const char *text)
{
    menu_plain_name(dialog->title, sizeof dialog->title, title);
    menu_plain_name(dialog->subject, sizeof dialog->subject, subject ? subject : "");
    copy_lines(dialog->text, sizeof dialog->text, text ? text : "");
    dialog->is_shown = menu->must_draw = true;
}

void menu_tell(struct menu *menu, const char *title, const char *subject, const char *text)
{
    show(menu, &menu->dialogs.message, title, subject, text);
    input_flush(&menu->input);
}

int menu_ask(struct menu *menu, const char *title, const char *subject, const char *text,
             const char *const *answers, int count)
{
    struct dialogs *dialogs = &menu->dialogs;
    dialogs->answers = answers;
    dialogs->answer_count = count < DIALOG_MOST_ANSWERS ? count : DIALOG_MOST_ANSWERS;
    dialogs->answer = 0;
    show(menu, &dialogs->question, title, subject, text);
    input_flush(&menu->input);
    for (menu_poll(menu); dialogs->question.is_shown; menu_poll(menu)) {
        menu->platform->sleep();
    }
    return dialogs->answer;
}

bool menu_progress(struct menu *menu, const char *title, const char *subject, uint32_t done,
                   uint32_t total)
{
    struct dialogs *dialogs = &menu->dialogs;
    if (!dialogs->progress.is_shown) {
        dialogs->is_cancelled = false;
    }
    if (!dialogs->progress.is_shown || menu->drawn_frame != dialogs->progress_frame) {
        dialogs->progress_frame = menu->drawn_frame;
        uint64_t part = done < total ? done : total;
        dialogs->percent = total ? (uint32_t)(part * 100 / total) : 0;
        dialogs->filled_dots = total ? (uint32_t)(part * BAR_DOTS / total) : 0;
        show(menu, &dialogs->progress, title, subject, NULL);
    }
    menu_poll(menu);
    return !dialogs->is_cancelled;
}

bool dialogs_are_shown(const struct dialogs *dialogs)
{
    return dialogs->message.is_shown || dialogs->question.is_shown || dialogs->progress.is_shown;
}

static void answer(struct dialogs *dialogs, uint8_t key)
{
    if (key == KEY_UP || key == KEY_DOWN) {
        int step = key == KEY_DOWN ? 1 : dialogs->answer_count - 1;
        dialogs->answer = (dialogs->answer + step) % dialogs->answer_count;
    } else if (key == KEY_RETURN || key_is_cancel(key)) {
        dialogs->answer = key == KEY_RETURN ? dialogs->answer : MENU_CANCELLED;
        dialogs->question.is_shown = false;
    }
}

/* What is typed during the progress bar is kept for the list that may follow. */
bool dialogs_take_key(struct menu *menu)
{
    struct dialogs *dialogs = &menu->dialogs;
    if (dialogs->message.is_shown) {
        input_flush(&menu->input);
        dialogs->message.is_shown = false;
    } else if (dialogs->question.is_shown) {
        answer(dialogs, input_take(&menu->input));
    } else if (input_take_cancel(&menu->input)) {
        dialogs->is_cancelled = true;
    } else {
        return false;
    }
    return true;
}

/* Draws the title, the subject and the text, and keeps above `end_row`. */
static void draw_dialog(struct canvas *canvas, const struct dialog *dialog, int end_row)
{
    canvas_write(canvas, ROW_TITLE, TEXT_LEFT, TEXT_WIDTH, dialog->title, STYLE_TITLE);
    int row = ROW_BODY;
    if (dialog->subject[0]) {
        int lines = canvas_wrap(canvas, row, SUBJECT_ROWS, 0, dialog->subject, STYLE_ACCENT);
        row += (lines < SUBJECT_ROWS ? lines : SUBJECT_ROWS) + 1;
    }
    int lines = canvas_wrap(canvas, row, 0, 0, dialog->text, STYLE_TEXT);
    if (row + lines > ROW_RULE) {
        canvas_clear_row(canvas, ROW_RULE, STYLE_TEXT);
    }
    canvas_wrap(canvas, row, end_row - row, 0, dialog->text, STYLE_TEXT);
}

static void draw_question(struct canvas *canvas, const struct dialogs *dialogs)
{
    int first_row = ROW_KEYS - 1 - dialogs->answer_count;
    canvas_clear_row(canvas, ROW_RULE, STYLE_TEXT);
    draw_dialog(canvas, &dialogs->question, first_row);
    for (int i = 0; i < dialogs->answer_count; i++) {
        char plain[TEXT_WIDTH + 2];
        menu_plain_name(plain, sizeof plain, dialogs->answers[i]);
        canvas_write(canvas, first_row + i, TEXT_LEFT, TEXT_WIDTH, plain, STYLE_TEXT);
    }
    canvas_mark(canvas, first_row + dialogs->answer);
    canvas_write_keys(canvas, ROW_KEYS, "[RETURN] Choose     [ESC] Cancel");
}

static void draw_progress(struct canvas *canvas, const struct dialogs *dialogs)
{
    draw_dialog(canvas, &dialogs->progress, BAR_ROW);
    for (uint32_t i = 0; i < TEXT_WIDTH; i++) {
        uint32_t dots = dialogs->filled_dots > 8 * i ? dialogs->filled_dots - 8 * i : 0;
        canvas_put(canvas, BAR_ROW, TEXT_LEFT + (int)i, GLYPH_PART_FILLED + (dots < 8 ? dots : 8),
                   STYLE_PROGRESS);
    }
    char percent[sizeof "100%"] = "";
    text_add_number(percent, sizeof percent, dialogs->percent);
    text_add(percent, sizeof percent, "%");
    canvas_write_right(canvas, BAR_ROW + 2, percent, STYLE_QUIET);
    canvas_write_keys(canvas, ROW_KEYS, "[ESC] Cancel");
}

void dialogs_draw(struct menu *menu, struct canvas *canvas)
{
    const struct dialogs *dialogs = &menu->dialogs;
    if (dialogs->message.is_shown) {
        draw_dialog(canvas, &dialogs->message, ROW_KEYS);
        canvas_write_keys(canvas, ROW_KEYS, "[Press a key to go on]");
    } else if (dialogs->question.is_shown) {
        draw_question(canvas, dialogs);
    } else {
        draw_progress(canvas, dialogs);
    }
}

#include "ms_panel.h"

#define BOUNCE_MS 30
#define PATTERN_STEPS 16U
#define PATTERN_STEP_MS 128U
#define FLASH_STEP_MS 256U
#define FLASH_ROUNDS 3

ms_press ms_panel_read_button(ms_panel *panel, bool contact, uint32_t now_ms) {
    if (contact != panel->contact) {
        panel->contact = contact;
        panel->changed_ms = now_ms;
    }
    const uint32_t steady_ms = now_ms - panel->changed_ms;
    if (steady_ms < BOUNCE_MS) {
        return MS_PRESS_NONE;
    }
    if (!contact) {
        const bool clicked = panel->down && panel->armed;
        panel->down = false;
        panel->armed = true;
        return clicked ? MS_PRESS_SHORT : MS_PRESS_NONE;
    }
    panel->down = true;
    if (panel->armed && steady_ms >= MS_LONG_PRESS_MS) {
        panel->armed = false;
        return MS_PRESS_LONG;
    }
    return MS_PRESS_NONE;
}

void ms_panel_flash(ms_panel *panel, uint8_t count, uint32_t now_ms) {
    panel->flashes = count;
    panel->flashes_ms = now_ms;
}

bool ms_panel_is_lit(ms_panel *panel, uint16_t pattern, uint32_t now_ms) {
    const uint32_t step = (now_ms - panel->flashes_ms) / FLASH_STEP_MS;
    if (step >= FLASH_ROUNDS * PATTERN_STEPS) {
        panel->flashes = 0;
    }
    if (panel->flashes > 0) {
        return step % 2 == 1 && step % PATTERN_STEPS < 2U * panel->flashes;
    }
    return (pattern >> (now_ms / PATTERN_STEP_MS % PATTERN_STEPS) & 1) != 0;
}

#pragma once

#include <Arduino.h>

esp_err_t esp_task_wdt_init(uint32_t seconds, bool panic);
esp_err_t esp_task_wdt_add(void *task);
esp_err_t esp_task_wdt_reset();

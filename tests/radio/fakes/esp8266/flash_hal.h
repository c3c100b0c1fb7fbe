#pragma once

#define FS_PHYS_ADDR 0x300000U

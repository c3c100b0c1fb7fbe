/* The ESP8266's own instruction and data RAM. */
MEMORY {
    CODE : ORIGIN = 0x40100000, LENGTH = 32K
    DATA : ORIGIN = 0x3FFE8000, LENGTH = 80K
}

INCLUDE sections.ld

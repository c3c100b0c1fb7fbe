#include "built_in.h"

#include "myosteer_model.h"
#include "myosteer_settings.h"

#define QUOTE(word) #word
#define TEXT_OF(macro) QUOTE(macro)

#ifdef MYOSTEER_TFLM
#define ENGINE tflm_engine
#else
#define ENGINE NULL
#endif

const ms_firmware built_in = MS_FIRMWARE(TEXT_OF(MYOSTEER_ENVIRONMENT), ENGINE);

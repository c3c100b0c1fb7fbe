#include "ms_calibration.h"
ms_calibration_status ms_calibration_begin(ms_calibration *calibration, const ms_model *model) { (void)calibration; (void)model; return MS_CALIBRATION_UNSUPPORTED; }
void ms_calibration_cue(ms_calibration *calibration, uint8_t gesture) { (void)calibration; (void)gesture; }
void ms_calibration_observe(ms_calibration *calibration, const ms_decision *decision) { (void)calibration; (void)decision; }
ms_calibration_status ms_calibration_finish(ms_calibration *calibration, ms_refit *refit) { (void)calibration; (void)refit; return MS_CALIBRATION_UNSUPPORTED; }

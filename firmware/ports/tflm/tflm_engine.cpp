// Runs tinymlgen's float32 model on TFLite Micro, in place of the core's int8 net.
#include "built_in.h"
#include "model_data.h"

#include <tensorflow/lite/micro/micro_interpreter.h>
#include <tensorflow/lite/micro/micro_mutable_op_resolver.h>
#include <tensorflow/lite/schema/schema_generated.h>

#include <math.h>

namespace {

alignas(16) uint8_t arena[8 * 1024];

bool holds_floats(const TfLiteTensor *tensor, size_t count) {
    return tensor->type == kTfLiteFloat32 && tensor->bytes == count * sizeof(float);
}

// Null if the header does not hold the net that the core expects.
tflite::MicroInterpreter *load() {
    static tflite::MicroMutableOpResolver<1> operators;
    operators.AddFullyConnected();
    static tflite::MicroInterpreter interpreter(tflite::GetModel(model_data), operators, arena,
                                                sizeof arena);
    const bool usable = interpreter.AllocateTensors() == kTfLiteOk &&
                        holds_floats(interpreter.input(0), MS_INPUTS) &&
                        holds_floats(interpreter.output(0), MYOSTEER_CLASS_COUNT);
    return usable ? &interpreter : nullptr;
}

int8_t quantize(float logit) {
    const float steps = roundf(logit / MYOSTEER_OUTPUT_SCALE) + MYOSTEER_OUTPUT_ZERO;
    return static_cast<int8_t>(fminf(fmaxf(steps, INT8_MIN), INT8_MAX));
}

} // namespace

bool tflm_engine(const int8_t inputs[MS_INPUTS], int8_t *logits) {
    static tflite::MicroInterpreter *const interpreter = load();
    if (interpreter == nullptr) {
        return false;
    }
    float *const features = interpreter->input(0)->data.f;
    for (int i = 0; i < MS_INPUTS; i++) {
        features[i] = MYOSTEER_INPUT_SCALE * static_cast<float>(inputs[i] - MYOSTEER_INPUT_ZERO);
    }
    if (interpreter->Invoke() != kTfLiteOk) {
        return false;
    }
    for (int i = 0; i < MYOSTEER_CLASS_COUNT; i++) {
        logits[i] = quantize(interpreter->output(0)->data.f[i]);
    }
    return true;
}

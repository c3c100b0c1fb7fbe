#pragma once

namespace tflite {
inline const void *GetModel(const void *flatbuffer) {
    return flatbuffer;
}
} // namespace tflite

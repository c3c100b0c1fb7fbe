def calibrate(model, data): raise NotImplementedError

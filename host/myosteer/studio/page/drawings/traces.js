// The last five seconds of all eight channels, scrolling on a canvas.

const CHANNELS = 8;
const SPAN = 1000; // samples
const MARGIN = 26; // pixels, for the pods' numbers

export class Traces {
  #history = new Int8Array(SPAN * CHANNELS);

  /** `values` holds whole samples, one after another. */
  add(values) {
    const newest = values.slice(-this.#history.length);
    this.#history.copyWithin(0, newest.length);
    this.#history.set(newest, this.#history.length - newest.length);
  }

  draw(canvas, fullScale, poorPods) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
    const pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    const lane = height / CHANNELS;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    Object.assign(pen, { font: style.font, textBaseline: "middle", fillStyle: style.getPropertyValue("--faint") });
    for (let pod = 0; pod < CHANNELS; pod++) {
      const middle = (pod + 0.5) * lane;
      pen.fillText(pod + 1, 2, middle);
      pen.strokeStyle = style.getPropertyValue(poorPods.includes(pod + 1) ? "--warn" : "--accent");
      pen.beginPath();
      for (let sample = 0; sample < SPAN; sample++) {
        const swing = Math.max(-1, Math.min(1, this.#history[sample * CHANNELS + pod] / fullScale));
        pen.lineTo(MARGIN + ((width - MARGIN) * sample) / SPAN, middle - (swing * lane) / 2);
      }
      pen.stroke();
    }
  }
}

// Draws the module's lines around a moment.

const LANE = 24;
const AXIS = 18;
const changeTimes = sums(data.waveform.gaps);

/**
 * Sizes a canvas for the screen's pixels, and returns a context in CSS pixels.
 * @param {HTMLElement} element
 */
function contextOf(element) {
  const canvas = /** @type {HTMLCanvasElement} */ (element);
  const scale = Math.max(2, devicePixelRatio);
  [canvas.width, canvas.height] = [canvas.clientWidth * scale, canvas.clientHeight * scale];
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(scale, scale);
  return context;
}

/**
 * For each column of pixels, the levels at its end, and the lines that changed within it.
 * @param {number} from
 * @param {number} span
 * @param {number} width
 */
function columnsOf(from, span, width) {
  const { levels } = data.waveform;
  let index = countUpTo(changeTimes, from);
  return Array.from({ length: width }, (_, x) => {
    let changed = 0;
    for (; index < levels.length && changeTimes[index] <= from + ((x + 1) * span) / width; index++) {
      changed |= index > 0 ? levels[index] ^ levels[index - 1] : 0;
    }
    return { levels: levels[Math.max(index - 1, 0)] ?? 0, changed };
  });
}

/**
 * @param {number} now
 * @param {number} span
 * @param {Float64Array} transferTimes
 */
function drawWaveform(now, span, transferTimes) {
  const canvas = byId("waveform");
  const height = data.waveform.lines.length * LANE;
  canvas.style.height = `${height + 2 * AXIS}px`;
  const context = contextOf(canvas);
  const { color, caretColor, outlineColor } = getComputedStyle(canvas);
  const [width, from] = [canvas.clientWidth, now - span / 2];
  const columns = columnsOf(from, span, width);
  context.font = "11px ui-monospace, monospace";
  context.textAlign = "center";

  for (let tick = -4; tick <= 4; tick++) {
    const x = Math.round(width * (0.5 + tick / 10));
    context.fillStyle = outlineColor;
    context.globalAlpha = tick === 0 ? 0.9 : 0.15;
    context.fillRect(x, 0, 1, height);
    context.globalAlpha = 1;
    const offset = `${tick < 0 ? "−" : "+"}${duration((Math.abs(tick) * span) / 10)}`;
    if (tick % 2 === 0) context.fillText(tick === 0 ? milliseconds(now) : offset, x, height + 2 * AXIS - 4);
  }
  data.waveform.lines.forEach((_, line) => {
    const top = line * LANE + 5;
    columns.forEach(({ levels, changed }, x) => {
      const level = (levels >> (2 * line)) & 3;
      context.fillStyle = level === 2 ? caretColor : color;
      if (level === 2 || (changed >> (2 * line)) & 3) context.fillRect(x, top, 1, 15);
      else context.fillRect(x, level ? top : top + 14, 1, 1);
    });
  });
  // Each transfer's byte goes under its strobe, where there is room.
  const [first, last] = [countUpTo(transferTimes, from), countUpTo(transferTimes, from + span)];
  for (let index = first, free = 0; index < last && last - first < 2000; index++) {
    const [, hex, , mark] = data.rows[data.transfers[index]];
    const x = ((transferTimes[index] - from) / span) * width;
    if (x < free) continue;
    context.fillStyle = mark ? caretColor : color;
    context.fillText(`${hex} ${mark}`.trim(), x, height + AXIS - 5);
    free = x + (mark ? 64 : 20);
  }
}

// Turns the mouse, fingers and keys into panning, zooming, taps and drags.

/** @typedef {import("./view.js").Pixel} Pixel */

/**
 * @typedef {object} Tool What the map does besides pan and zoom.
 * @property {(at: Pixel) => ((to: Pixel) => void) | undefined} grab Gives the drag that starts there, if not a pan.
 * @property {(at: Pixel) => void} tap
 * @property {(at: Pixel) => void} doubleTap
 * @property {(at: Pixel) => void} hover
 * @property {() => void} release Ends a drag.
 * @property {() => void} escape
 */

/** A press that moves less than this is a tap. */
const SLACK_PIXELS = 4;
export const ZOOM_STEP = 1.6;
/** @type {Record<string, Pixel>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {Pixel} a @param {Pixel} b */
export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * @param {HTMLElement} surface
 * @param {import("./view.js").View} view
 * @param {Tool} tool
 * @param {() => void} onMove Called when the view has changed.
 */
export function followGestures(surface, view, tool, onMove) {
  /** @type {Map<number, Pixel>} */
  const pointers = new Map();
  /** @type {{start: Pixel, hasMoved: boolean, drag?: (to: Pixel) => void} | undefined} */
  let press;

  /** @param {MouseEvent} event @returns {Pixel} */
  function pixelOf({ clientX, clientY }) {
    const { left, top } = surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const at = pixelOf(event);
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at);
    press = pointers.size === 1 ? { start: at, hasMoved: false, drag: tool.grab(at) } : { start: at, hasMoved: true };
  });

  surface.addEventListener("pointermove", (event) => {
    const [at, last] = [pixelOf(event), pointers.get(event.pointerId)];
    if (!press || !last) return tool.hover(at);
    press.hasMoved ||= apart(at, press.start) > SLACK_PIXELS;
    if (!press.hasMoved) return;
    pointers.set(event.pointerId, at);
    if (press.drag) return press.drag(at);
    const other = [...pointers.values()].find((it) => it !== at);
    if (other) view.zoom(apart(at, other) / Math.max(1, apart(last, other)), other);
    else view.pan(at[0] - last[0], at[1] - last[1]);
    onMove();
  });

  /** @param {PointerEvent} event */
  function lift(event) {
    if (!pointers.delete(event.pointerId) || pointers.size > 0 || !press) return;
    if (press.hasMoved && press.drag) tool.release();
    else if (!press.hasMoved && event.type === "pointerup") tool.tap(press.start);
    press = undefined;
  }
  surface.addEventListener("pointerup", lift);
  surface.addEventListener("pointercancel", lift);
  surface.addEventListener("dblclick", (event) => tool.doubleTap(pixelOf(event)));

  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 40;
      view.zoom(ZOOM_STEP ** (-pixels / 200), pixelOf(event));
      onMove();
    },
    { passive: false },
  );

  surface.addEventListener("keydown", (event) => {
    const [arrow, step] = [ARROWS[event.key], event.shiftKey ? 5 : 40];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) view.pan(arrow[0] * step, arrow[1] * step);
    else if (["+", "=", "-"].includes(event.key)) view.zoom(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (["Enter", " "].includes(event.key)) tool.tap(view.centre);
    else if (event.key === "Escape") tool.escape();
    else return;
    event.preventDefault();
    tool.hover(view.centre);
    onMove();
  });
}

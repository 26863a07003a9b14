// Canvases, elements, the pointer and the tooltip.

/** Give a canvas this size in CSS pixels, sharp on any screen, and return it cleared. */
function penFor(canvas, width, height) {
  const [across, down] = [width, height].map((size) =>
    Math.max(1, Math.round(size * devicePixelRatio)),
  );
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.textBaseline = "middle";
  return pen;
}

function fitted(pen, text, width) {
  if (pen.measureText(text).width <= width) return text;
  const tooLong = (count) => pen.measureText(`${text.slice(0, count + 1)}…`).width > width;
  return `${text.slice(0, firstIndex(text.length, tooLong))}…`;
}

/** Text only ever enters the page through here, `textContent` or a canvas, and so stays text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function legendEntry(drawIcon, ...texts) {
  const icon = element("canvas");
  drawIcon(penFor(icon, 14, 14));
  return element("li", {}, icon, ...texts);
}

function clipped(pen, x, y, width, height, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(x, y, width, height);
  pen.clip();
  draw();
  pen.restore();
}

/** Tell clicks from drags. The handlers get the pointer's place on the canvas. */
function followPointer(canvas, { click, drag, hover, zoom }) {
  let press = null;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    press = { from: [event.offsetX, event.offsetY], at: [event.clientX, event.clientY] };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!press) return showTooltip(event, hover(event.offsetX, event.offsetY));
    const [dx, dy] = [event.clientX - press.at[0], event.clientY - press.at[1]];
    if (!press.moved && Math.hypot(dx, dy) < 4) return;
    Object.assign(press, { moved: true, at: [event.clientX, event.clientY] });
    showTooltip();
    drag(dx, dy, press.from, event.offsetX);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (press && !press.moved) click(event.offsetX, event.offsetY);
    press = null;
  });
  canvas.addEventListener("pointercancel", () => (press = null));
  canvas.addEventListener("pointerleave", () => showTooltip());
  const wheel = (event) => {
    const pixels = event.deltaMode ? 30 : 1;
    const [dx, dy] = [event.deltaX * pixels, event.deltaY * pixels];
    if (zoom(Math.exp(clamp(dy, -300, 300) / 300), event.offsetX, event.offsetY, dx) === false)
      return;
    event.preventDefault();
    showTooltip();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
}

function showTooltip(event, lines) {
  const tooltip = document.getElementById("tooltip");
  tooltip.hidden = !lines;
  if (!lines) return;
  tooltip.replaceChildren(...lines.filter(Boolean).map((line) => element("p", {}, line)));
  Object.assign(tooltip.style, { left: 0, top: 0 }); // measure it where it has room
  const below = event.clientY + 18 + tooltip.offsetHeight < innerHeight;
  tooltip.style.top = `${below ? event.clientY + 18 : event.clientY - 10 - tooltip.offsetHeight}px`;
  tooltip.style.left = `${clamp(event.clientX + 12, 0, innerWidth - tooltip.offsetWidth - 8)}px`;
}

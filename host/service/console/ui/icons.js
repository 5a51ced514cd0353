// Line icons on a grid of 24.

const PATHS = {
  overview: "M4 20V11M9.3 20V4M14.7 20v-7M20 20V8",
  calls: "M6 4h3l1.5 4.5-2 1.5a11 11 0 0 0 5.5 5.5l1.5-2L20 15v3a2 2 0 0 1-2 2A15 15 0 0 1 4 6a2 2 0 0 1 2-2z",
  radio:
    "M9 8V2.5M8.5 8h7A1.5 1.5 0 0 1 17 9.5V20a1.5 1.5 0 0 1-1.5 1.5h-7A1.5 1.5 0 0 1 7 20V9.5A1.5 1.5 0 0 1 8.5 8zM10 11.5h4v3h-4zM10 18h4M14.5 8V6",
  rules: "M11 6h9M11 12h9M11 18h9M3.5 6l1.5 1.5L7.5 4.5M3.5 12l1.5 1.5 2.5-3M4 16.5l3 3M7 16.5l-3 3",
  map: "M3 6.5 9 4l6 2.5L21 4v13.5L15 20l-6-2.5L3 20zM9 4v13.5M15 6.5V20",
  restrictions: "M12 3 4.5 6v5.5c0 4.5 3 8 7.5 9.5 4.5-1.5 7.5-5 7.5-9.5V6zM12 8v4l2.5 1.5",
  deliveries: "M21 3 3 10l7.5 3.5L14 21zM21 3 10.5 13.5",
  try: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM10 8.5v7l5.5-3.5z",
  history: "M4 9a8.5 8.5 0 1 1-.3 5M3.5 4v5h5M12 8v4.5l3 1.5",
  theme: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zM12 4v16M12 9h7M12 12h8M12 15h7",
  leave: "M10 4H5v16h5M9 12h11M16 8l4 4-4 4",
  warning: "M12 4 2.5 20h19zM12 10v4.5M12 17.2v.1",
  pass: "M5.5 12.5 10 17l8.5-9.5",
  refuse: "M6.5 6.5l11 11M17.5 6.5l-11 11",
  exempt: "M5 12h14M13 6l6 6-6 6",
  minus: "M6 12h12",
  plus: "M6 12h12M12 6v12",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  circle: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16z",
  rectangle: "M4 6h16v12H4z",
  polygon: "M5 9l8-5 7 6-3 10-10-2z",
};

/** @typedef {keyof typeof PATHS} Name */

const SVG = "http://www.w3.org/2000/svg";

/** @param {Name} name */
export function icon(name) {
  const [svg, path] = [document.createElementNS(SVG, "svg"), document.createElementNS(SVG, "path")];
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.classList.add("icon");
  svg.ariaHidden = "true";
  path.setAttribute("d", PATHS[name]);
  svg.append(path);
  return svg;
}

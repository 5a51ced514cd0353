// Starts the console, and shows the page that the address names.

import { callsPage } from "../pages/calls.js";
import { deliveriesPage } from "../pages/deliveries.js";
import { historyPage } from "../pages/history.js";
import { mapPage } from "../pages/map.js";
import { overviewPage } from "../pages/overview.js";
import { radiosPage } from "../pages/radios.js";
import { restrictionsPage } from "../pages/restrictions.js";
import { rulesPage } from "../pages/rules.js";
import { tryPage } from "../pages/try.js";
import { fill } from "../ui/dom.js";
import { empty, heading } from "../ui/parts.js";
import { currentAddress } from "./links.js";
import { events, keepBeating, state } from "./session.js";
import { shell } from "./shell.js";
import { askForToken } from "./sign-in.js";

/** @type {import("./shell.js").Page[]} */
const PAGES = [
  { path: "", title: "Overview", icon: "overview", show: overviewPage },
  { path: "calls", title: "Calls", icon: "calls", show: callsPage },
  { path: "radios", title: "Radios", icon: "radio", show: radiosPage },
  { path: "rules", title: "Rules", icon: "rules", show: rulesPage },
  { path: "map", title: "Map", icon: "map", show: mapPage },
  { path: "restrictions", title: "Restrictions", icon: "restrictions", show: restrictionsPage },
  { path: "deliveries", title: "Deliveries", icon: "deliveries", show: deliveriesPage },
  { path: "try", title: "Try a call", icon: "try", show: tryPage },
  { path: "history", title: "History", icon: "history", show: historyPage },
];

const { main, markCurrent } = shell(PAGES);
let visit = new AbortController();
/** What the pages were drawn for. They depend on the role, and on what the service keeps. */
let shownFor = "";

function showPage() {
  visit.abort();
  visit = new AbortController();
  const { parts, query } = currentAddress();
  const page = PAGES.find((it) => it.path === parts[0]);
  document.title = `${page?.title ?? "No such page"} · tetrascreen`;
  markCurrent(page);
  const route = { args: parts.slice(1), query, signal: visit.signal };
  fill(main, page ? page.show(route) : [heading("No such page"), empty("Choose one from the menu.")]);
}

events.addEventListener("state", () => {
  if (state.link === "signed_out") askForToken();
  const { role, history, decisions } = state.session;
  const now = [role, history, decisions].join();
  if (state.link === "online" && shownFor !== now) {
    shownFor = now;
    showPage();
  }
});

window.addEventListener("hashchange", () => {
  if (!shownFor) return;
  for (const dialog of document.querySelectorAll("dialog")) {
    if (!dialog.classList.contains("sign-in")) dialog.close();
  }
  showPage();
  window.scrollTo(0, 0);
  if (!main.contains(document.activeElement)) main.focus({ preventScroll: true });
});

keepBeating();

// What surrounds every page: the menu, who is signed in, and the notice that the service is away.

import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { toasts } from "../ui/toast.js";
import { hasToken, now, setToken } from "./api.js";
import { address } from "./links.js";
import { events, state } from "./session.js";
import { moment, sentence } from "./words.js";

const THEME_KEY = "tetrascreen.theme";

/** @typedef {{path: string, title: string, icon: import("../ui/icons.js").Name, show: (route: Route) => Child}} Page */

/** @param {Page[]} pages */
export function shell(pages) {
  const links = pages.map((page) => h("a", { href: address([page.path]) }, icon(page.icon), h("span", page.title)));
  const main = h("main", { tabindex: -1 });
  const skip = h("button", { class: "skip-link", onclick: () => main.focus() }, "Skip to the page");
  const brand = h(
    "div",
    { class: "brand" },
    h("img", { src: "console/style/icon.svg", alt: "" }),
    h("span", "tetrascreen"),
  );
  const side = h("header", { class: "side" }, skip, brand, h("nav", { "aria-label": "Pages" }, links), account());
  fill(document.body, side, h("div", { class: "stage" }, outage(), main), toasts);

  /** @param {Page | undefined} current */
  function markCurrent(current) {
    for (const [index, link] of links.entries()) link.ariaCurrent = pages[index] === current ? "page" : null;
  }
  return { main, markCurrent };
}

function outage() {
  const alert = h("div", { class: "outage", role: "alert" });
  events.addEventListener("state", () => {
    if (state.link !== "offline") return fill(alert);
    if (alert.hasChildNodes()) return;
    const cause = state.refusal ? sentence(state.refusal) : `The service has not answered since ${moment(now())}.`;
    const advice = "What is shown may be out of date. This page keeps trying, and keeps what you have typed.";
    fill(alert, icon("warning"), h("p", h("strong", cause), " ", advice));
  });
  return alert;
}

function account() {
  const [condition, who] = [h("a", { class: "condition", href: "#/" }), h("div", { class: "signed-in" })];
  const signOut = () => {
    setToken(null);
    location.reload();
  };
  const leave = h("button", { onclick: signOut, hidden: true }, icon("leave"), h("span", "Sign out"));
  condition.textContent = "Connecting";
  events.addEventListener("state", () => {
    const isOnline = state.link === "online";
    const [tone, text] = state.health?.status === "ok" ? ["good", "Screening"] : ["warn", "Degraded"];
    condition.dataset.tone = isOnline ? tone : "bad";
    condition.textContent = isOnline ? text : state.link === "offline" ? "No answer" : "Signed out";
    const { name, role, version } = state.session;
    if (isOnline) fill(who, h("strong", hasToken() ? name : "This machine"), h("span", `${role} · ${version}`));
    leave.hidden = !hasToken();
  });
  return h("div", { class: "account" }, condition, who, themeButton(), leave);
}

function themeButton() {
  const [system, button] = [matchMedia("(prefers-color-scheme: dark)"), h("button")];
  const isDark = () => (localStorage.getItem(THEME_KEY) ?? (system.matches ? "dark" : "light")) === "dark";
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    fill(button, icon("theme"), h("span", isDark() ? "Light" : "Dark"));
    events.dispatchEvent(new Event("theme"));
  };
  button.addEventListener("click", () => {
    localStorage.setItem(THEME_KEY, isDark() ? "light" : "dark");
    apply();
  });
  system.addEventListener("change", apply);
  apply();
  return button;
}

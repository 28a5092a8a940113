// Turns what the reader does to Dash's controls and to buttons into edits for live.js.
"use strict";

(() => {
  const page = (window.burdenscope = window.burdenscope || {});
  const PANELS = ["sidebar", "year-control", "age-control", "target-control", "drawer"];
  const lastValues = new Map(); // control -> the value that was last seen
  let controlIds = [];
  let afterBuild = {}; // selectors: what should get the keyboard, and what should scroll into view

  const keyOf = (id) => `${id.build} ${id.path}`;
  const lastValue = (id) => lastValues.get(keyOf(id)) ?? JSON.parse(id.start);

  function onValues(values, ids) {
    controlIds = ids;
    ids.forEach((id, index) => {
      const value = values[index] ?? "";
      if (value === lastValue(id)) return;
      lastValues.set(keyOf(id), value);
      page.live.edit(id.path, value, id.scale);
    });
  }

  // Some fields follow others, as the ends of an interval follow its value.
  function sync({ values, refused }) {
    const inUse = document.activeElement.closest("[data-field]")?.dataset.field;
    for (const id of controlIds) {
      const value = values[id.path];
      if (value === undefined || value === lastValue(id) || id.path === inUse || id.path in refused) continue;
      lastValues.set(keyOf(id), value);
      window.dash_clientside.set_props(id, { value });
    }
  }

  // A menu's item is gone once it is chosen, so the keyboard goes back to the menu's button.
  function successorOf(path) {
    if (path.startsWith("choose_policy:")) return ".dropdown";
    return path.includes("_measure:") ? ".adds" : `[data-edit="${CSS.escape(path)}"]`;
  }

  function onClick({ target }) {
    const clicked = target.closest("[data-edit], [data-opens], [data-language]");
    const { edit: path, value, opens, language, reveals } = clicked?.dataset ?? {};
    afterBuild = { focus: path && successorOf(path), reveal: reveals };
    if (path) page.live.edit(path, JSON.parse(value), "text");
    if (opens) {
      page.live.build(opens);
      window.dash_clientside.set_props(`${opens}-drawer`, { opened: true });
    }
    if (language) {
      document.cookie = `language=${language}; max-age=31536000; SameSite=Lax`;
      page.live.reload();
    }
  }

  // Dash builds panels with empty slots and sliders, at a time of its own.
  function onBuild(changes) {
    if (!changes.some(({ addedNodes }) => [...addedNodes].some((node) => node.tagName))) return;
    page.sliders.mount(page.live.edit);
    page.live.fillSlots();
    const { focus, reveal } = afterBuild;
    if (focus && document.activeElement === document.body) document.querySelector(focus)?.focus({ preventScroll: true });
    if (reveal) document.querySelector(reveal)?.scrollIntoView({ block: "nearest" });
  }

  function start() {
    document.documentElement.lang = document.querySelector(".shell").lang;
    document.addEventListener("click", onClick);
    document.addEventListener("input", () => (afterBuild = {}));
    const panels = new MutationObserver(onBuild);
    PANELS.forEach((id) => panels.observe(document.getElementById(id), { childList: true, subtree: true }));
    page.live.start();
  }

  page.controls = { sync };
  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.controls = { start, onValues };
})();

// Writes a frame's text into the page, always as text and never as markup.
"use strict";

window.burdenscope = window.burdenscope || {};
window.burdenscope.slots = (() => {
  const each = (selector, visit) => document.querySelectorAll(selector).forEach(visit);

  function setText(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  function setAttribute(element, name, value) {
    if (element && element.getAttribute(name) !== value) element.setAttribute(name, value);
  }

  function fill(frame, { linkProblem, offline }) {
    const texts = { ...frame.texts, "link-problem": linkProblem };
    each("[data-slot]", (element) => {
      const name = element.dataset.slot;
      setText(element, name === "offline" ? (offline ? element.dataset.text : "") : (texts[name] ?? ""));
      if (name in frame.tones) setAttribute(element, "data-tone", frame.tones[name]);
    });
    const lines = (texts.headline ?? "").split("\n");
    const letters = lines.length > 1 ? Math.max(...lines.map((line) => line.length)) : lines[0].length / 1.8;
    document.querySelector(".headline").style.setProperty("--letters", 10 * Math.ceil(letters / 10));
    each(".slider", (field) =>
      setAttribute(field.querySelector("[role=slider]"), "aria-valuetext", texts[field.dataset.field] ?? ""),
    );
    each("[data-problem]", (element) => {
      const path = element.dataset.problem;
      const refused = Object.keys(frame.refused).find((key) => key === path || key.startsWith(`${path}:`));
      setText(element, refused ? frame.refused[refused] : "");
      if (element.parentElement.dataset.field) {
        setAttribute(element.parentElement.querySelector("input"), "aria-invalid", String(Boolean(refused)));
      }
    });
    each(".choice[data-edit]", (choice) => {
      const { edit, value, topic } = choice.dataset;
      const pressed = topic ? topic === frame.topic : JSON.stringify(frame.pressed[edit]) === value;
      setAttribute(choice, "aria-pressed", String(pressed));
      if (edit === "view.age") choice.disabled = !frame.ages.includes(Number(value));
    });
    each("[data-when]", (group) => (group.hidden = !frame.shown.includes(group.dataset.when)));
  }

  return { fill };
})();

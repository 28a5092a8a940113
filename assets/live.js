// The loop between the controls and the server. One request is in flight at a time and the latest value
// wins. While a control moves only the numbers are updated; when it rests, charts are redrawn in full and
// the address takes the new link.
"use strict";

(() => {
  const REST_MS = 200;
  const page = (window.burdenscope = window.burdenscope || {});
  const lastValues = new Map(); // control id -> the value that was last seen
  const pending = new Map(); // path -> edit not yet sent
  let refused = []; // edits that the server turned down; they are sent again, since others may mend them
  let link = location.search.slice(1);
  let frame = { texts: {}, tones: {}, refused: {}, pressed: {}, shown: [], ages: [], charts: null };
  let status = { linkProblem: "", offline: false };
  let busy = false;
  let builds = 0;
  let era = 0; // a new policy or a reset lets the axes start afresh
  let restTimer;

  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const setActivity = (activity) => (document.getElementById("explore").dataset.activity = activity);
  const build = (panel) => setProps(`build-${panel}`, { data: { link, build: ++builds } });
  const fillSlots = () => page.slots.fill(frame, status);

  function show(moving) {
    fillSlots();
    return page.charts.draw(frame, JSON.stringify([frame.subject, era]), moving);
  }

  async function fetchFrame(body) {
    const base = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    const response = await fetch(`${base}_explore/frame`, { method: "POST", body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`The server answered ${response.status}`);
    return response.json();
  }

  function edit(path, value, scale) {
    pending.delete(path); // the order of a Map is the order of insertion, and the newest must be last
    pending.set(path, { path, value, scale });
    update();
  }

  async function update() {
    clearTimeout(restTimer);
    setActivity("moving");
    if (busy) return;
    busy = true;
    do {
      const edits = [...refused.filter(({ path }) => !pending.has(path)), ...pending.values()];
      pending.clear();
      try {
        receive(await fetchFrame({ link, edits }), edits);
      } catch {
        refused = edits; // nothing is lost: they go with the next request
        status.offline = true;
        fillSlots();
        break;
      }
      show(true);
    } while (pending.size);
    busy = false;
    restTimer = setTimeout(rest, REST_MS);
  }

  function receive(answer, edits) {
    const panels = frame.charts ? answer.rebuild : ["controls"];
    frame = answer;
    link = answer.link;
    status = { linkProblem: answer.linkProblem, offline: false };
    const isField = (path) => document.querySelector(`[data-field="${CSS.escape(path)}"]`);
    refused = edits.filter(({ path }) => path in answer.refused && isField(path));
    if (panels.includes("assumptions")) {
      era += 1;
      refused = [];
      frame.refused = {};
    }
    panels.filter((panel) => panel === "controls" || document.getElementById(panel)).forEach(build);
  }

  async function rest() {
    if (!frame.charts) return setActivity("idle");
    // A damaged link stays in the address until the reader moves on, so that it can be mended.
    if (!status.linkProblem) history.replaceState(null, "", `?${link}`);
    await show(false);
    if (!busy) setActivity("idle");
  }

  function onClick({ target }) {
    const { edit: path, value, opens, language } = target.closest("[data-edit], [data-opens], [data-language]")?.dataset ?? {};
    if (path) edit(path, JSON.parse(value), "text");
    if (opens) {
      build(opens);
      setProps(`${opens}-drawer`, { opened: true });
    }
    if (language) {
      document.cookie = `language=${language}; max-age=31536000; SameSite=Lax`;
      location.search === `?${link}` ? location.reload() : location.replace(`?${link}`);
    }
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.live = {
    start() {
      document.documentElement.lang = document.querySelector(".shell").lang;
      document.addEventListener("click", onClick);
      // Dash builds panels with empty slots, at a time of its own.
      const panels = new MutationObserver((changes) => {
        if (changes.some(({ addedNodes }) => [...addedNodes].some((node) => node instanceof Element))) fillSlots();
      });
      for (const id of ["sidebar", "year-control", "age-control", "drawer"]) {
        panels.observe(document.getElementById(id), { childList: true, subtree: true });
      }
      document.fonts.load("1em Inter").finally(update); // Plotly measures its labels in the font that is loaded
    },

    controlsChanged(values, ids) {
      ids.forEach(({ path, scale, start, build: number }, index) => {
        const key = `${number} ${path}`;
        const value = values[index] ?? "";
        if (value === (lastValues.has(key) ? lastValues.get(key) : JSON.parse(start))) return;
        lastValues.set(key, value);
        edit(path, value, scale);
      });
    },
  };
})();

// The loop between the controls and the server. One request is in flight at a time and the latest value
// wins. While a control moves only the numbers are updated; when it rests, charts are redrawn in full and
// the address takes the new link. The intervals follow in a request of their own, and are dropped if the
// scenario has moved on by the time they arrive.
"use strict";

(() => {
  const REST_MS = 200;
  const page = (window.burdenscope = window.burdenscope || {});
  const pending = new Map(); // path -> edit not yet sent
  let refused = []; // edits that the server turned down; they are sent again, since others may mend them
  let link = location.search.slice(1);
  let frame = { texts: {}, tones: {}, refused: {}, pressed: {}, shown: [], ages: [], charts: null };
  let status = { linkProblem: "", offline: false };
  let busy = false;
  let awaitsIntervals = false;
  let builds = 0;
  let era = 0; // a new policy or a reset lets the axes start afresh
  let isNewStep = false; // Back undoes such a change, though not each move of a slider
  let restTimer;

  const setActivity = (activity) => (document.getElementById("explore").dataset.activity = activity);
  const build = (panel) => window.dash_clientside.set_props(`build-${panel}`, { data: { link, build: ++builds } });
  const fillSlots = () => page.slots.fill(frame, status);

  function show(moving) {
    fillSlots();
    return page.charts.draw(frame, JSON.stringify([frame.subject, era]), moving);
  }

  async function fetchFrame(body) {
    const base = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    const response = await fetch(`${base}_explore/frame`, { method: "POST", body: JSON.stringify(body) });
    const answer = await response.json();
    if (!response.ok) throw Object.assign(new Error(answer.error), { isRejection: true });
    return answer;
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
      // Another view of the same scenario keeps its intervals, which the server has cached.
      const intervals = Boolean(frame.intervals) && edits.every(({ path }) => path.startsWith("view."));
      try {
        receive(await fetchFrame({ link, edits, intervals }), edits);
      } catch (error) {
        fail(error, edits);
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
      isNewStep = edits.length > 0;
      refused = [];
      frame.refused = {};
    }
    panels.filter((panel) => panel === "controls" || document.getElementById(panel)).forEach(build);
  }

  function fail(error, edits) {
    if (error.isRejection) {
      // Sending these again would fail again, so the controls go back to the last good state.
      [refused, status.rejected] = [[], error.message];
      if (frame.charts) build("controls");
    } else {
      [refused, status.offline] = [edits, true]; // nothing is lost: they go with the next request
    }
    fillSlots();
  }

  async function rest() {
    restTimer = null;
    if (!frame.charts) return setActivity("idle");
    // A damaged link stays in the address until the reader moves on, so that it can be mended.
    if (!status.linkProblem) history[isNewStep ? "pushState" : "replaceState"](null, "", `?${link}`);
    isNewStep = false;
    await show(false);
    page.controls.sync(frame);
    if (!frame.intervals && !status.offline) await addIntervals();
    if (!busy && !awaitsIntervals && restTimer === null) setActivity("idle");
  }

  async function addIntervals() {
    if (awaitsIntervals) return; // the request in flight starts the next one
    awaitsIntervals = true;
    const answer = await fetchFrame({ link, intervals: true }).catch(() => null);
    awaitsIntervals = false;
    if (!answer || busy) return;
    if (answer.link === link) {
      frame = { ...answer, refused: frame.refused };
      await show(false);
    } else if (restTimer === null && !frame.intervals) {
      await addIntervals();
    }
  }

  function start() {
    addEventListener("popstate", () => location.reload());
    document.fonts.load("1em Inter").finally(update); // Plotly measures its labels in the font that is loaded
  }

  // The address may not have the latest link yet.
  function reload() {
    history.replaceState(null, "", `?${link}`);
    location.reload();
  }

  page.live = { start, edit, build, fillSlots, reload };
})();

// Draws a frame's charts, or their tables.
"use strict";

window.burdenscope = window.burdenscope || {};
window.burdenscope.charts = (() => {
  const CONFIG = { displayModeBar: false, showSendToCloud: false, scrollZoom: false, doubleClick: false };
  const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  const WASTED_ROOM = 3; // once the bands are in, an axis this many times longer than needed is drawn afresh
  const drawn = new Map(); // plot element -> { subject, axis, shape, figure }

  // The page's text grows with the window; Plotly's sizes are in pixels, so they are scaled to match.
  function scaled({ data, layout }) {
    const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
    const margin = Object.fromEntries(Object.entries(layout.margin).map(([side, size]) => [side, size * scale]));
    const font = { ...layout.font, size: layout.font.size * scale };
    const hoverlabel = { ...layout.hoverlabel, font: { ...layout.hoverlabel.font, size: font.size } };
    // A copy, since Plotly writes into what it is given.
    return structuredClone({
      data: data.map((trace) => (trace.line ? { ...trace, line: { ...trace.line, width: trace.line.width * scale } } : trace)),
      layout: { ...layout, margin, font, hoverlabel },
    });
  }

  // An axis holds still for as long as the chart is about the same thing and the data fit.
  function canHold(before, subject, figure, mayShrink) {
    if (before?.subject !== subject) return false;
    const { axis, extent } = figure.layout.meta;
    const [low, high] = before.axis.range;
    const [wantedLow, wantedHigh] = figure.layout[axis].range;
    const wasteful = extent[1] > extent[0] && high - low > WASTED_ROOM * (wantedHigh - wantedLow);
    return extent[0] >= low && extent[1] <= high && !(mayShrink && wasteful);
  }

  function drawFigure(plot, figure, subject, moving, mayShrink) {
    const before = drawn.get(plot);
    const name = figure.layout.meta.axis;
    const holds = canHold(before, subject, figure, mayShrink);
    const axis = holds ? before.axis : figure.layout[name];
    const held = { data: figure.data, layout: { ...figure.layout, [name]: axis } };
    const shape = JSON.stringify([figure.data.length, figure.layout.xaxis]);
    drawn.set(plot, { subject, axis, shape, figure: held });
    if (moving && holds && shape === before.shape && figure.data[0].type !== "bar") {
      const differs = (trace, index) => JSON.stringify(trace) !== JSON.stringify(before.figure.data[index]);
      const traces = figure.data.flatMap((trace, index) => (differs(trace, index) ? [index] : []));
      const data = traces.map((index) => structuredClone(figure.data[index]));
      data.forEach((trace) => delete trace.line); // it keeps the width that it was scaled to
      // A later frame may interrupt this one, which Plotly reports as a rejection.
      return traces.length ? Plotly.animate(plot, { data, traces }, AT_ONCE).catch(() => {}) : null;
    }
    const { data, layout } = scaled(held);
    return Plotly.react(plot, data, { ...layout, width: plot.clientWidth, height: plot.clientHeight }, CONFIG);
  }

  function drawTable(holder, { header, rows }, year) {
    const table = document.createElement("table");
    const addRow = (section, cells, isHeader) => {
      const row = section.insertRow();
      cells.forEach((text, column) => {
        const cell = row.appendChild(document.createElement(isHeader || column === 0 ? "th" : "td"));
        if (cell.tagName === "TH") cell.scope = isHeader ? "col" : "row";
        cell.textContent = text;
      });
    };
    addRow(table.createTHead(), header, true);
    const body = table.createTBody();
    rows.forEach((cells) => addRow(body, cells, false));
    const [scrolled, wasAt] = [holder.scrollTop, holder.querySelector(".chosen th")?.textContent];
    const chosen = [...body.rows].find((row) => row.cells[0].textContent === year);
    chosen?.classList.add("chosen");
    holder.replaceChildren(table);
    holder.scrollTop = chosen && wasAt !== year ? chosen.offsetTop - holder.clientHeight / 2 : scrolled;
  }

  const resizing = new ResizeObserver((entries) => {
    for (const { target: plot } of entries) {
      const { figure, subject } = drawn.get(plot) || {};
      const resized = plot.layout?.width !== plot.clientWidth || plot.layout?.height !== plot.clientHeight;
      if (figure && plot.clientWidth && resized) drawFigure(plot, figure, subject, false, false);
    }
  });

  function draw(frame, subject, moving) {
    const cards = [...document.querySelectorAll(".chart")];
    // Lay all the cards out before any chart is measured.
    const [grid, second] = [cards[0].parentElement, frame.charts[1]?.figure];
    const arrangement = second?.data[0].type === "bar" ? "halves" : String(frame.charts.length);
    if (grid.dataset.arrangement !== arrangement) grid.dataset.arrangement = arrangement;
    cards.forEach((card, index) => (card.hidden = index >= frame.charts.length));
    return Promise.all(
      cards.map((card, index) => {
        const chart = frame.charts[index];
        const [plot, numbers] = [card.querySelector(".plot"), card.querySelector(".numbers")];
        if (!chart) return null;
        plot.hidden = !chart.figure;
        numbers.hidden = !chart.table;
        (chart.figure ? plot : numbers).ariaLabel = frame.texts[`chart-${index}-title`];
        if (chart.table) return drawTable(numbers, chart.table, frame.texts["view.year"]);
        if (!drawn.has(plot)) resizing.observe(plot);
        return drawFigure(plot, chart.figure, subject, moving, !moving && frame.intervals);
      }),
    );
  }

  return { draw };
})();

// The plans that no other beats, as two scatter charts.

const PLOT = { left: 58, right: 440, top: 26, bottom: 252 };
const described = (plan) => `${date(plan.finish)} · ${money(plan.cost)} · levelling ${number(plan.levelling, 0)}`;

/** Draws one chart, and gives the function that marks the plan on show. */
function scatter(objective, title, label, pick) {
  const plans = [data.before, ...data.front];
  const [across, up] = [duration, (plan) => plan[objective]].map((value, axis) =>
    roundTicks(lowest(plans.map(value)), highest(plans.map(value)), 7, axis ? 1 : 0.1));
  const x = scale(across[0], across.at(-1), PLOT.left + 10, PLOT.right - 10);
  const y = scale(up[0], up.at(-1), PLOT.bottom - 10, PLOT.top + 6);
  const at = (plan) => `translate(${x(duration(plan))} ${y(plan[objective])})`;
  const caption = (plan, text, drop) => {
    const onLeft = x(duration(plan)) > PLOT.right - 90;
    return svg("text", { x: onLeft ? -12 : 12, y: drop, "text-anchor": onLeft ? "end" : "start" }, text);
  };
  const points = data.front.map((plan, index) => {
    const point = svg("circle", { class: "point", r: plans.length > 100 ? 3.5 : 4.5, transform: at(plan), "data-plan": index },
      svg("title", {}, `Plan ${index}: ${described(plan)}`));
    point.addEventListener("click", () => pick(index));
    return point;
  });
  const labels = shortLabels(up), marker = svg("g", { class: "marker" });
  byId("front").append(svg("svg", { viewBox: "0 0 450 290", role: "img", "aria-label": `${title} against duration, for each plan` },
    svg("text", { class: "title", x: 0, y: 14 }, title),
    frame(PLOT, across.map((value) => [x(value), number(value)]), up.map((value, index) => [y(value), label(labels[index])])),
    svg("text", { x: (PLOT.left + PLOT.right) / 2, y: 286, "text-anchor": "middle" }, "Duration in working days"),
    points,
    svg("g", { class: "marker", transform: at(data.before) }, svg("path", { class: "stood", d: "M-5-5 5 5M-5 5 5-5" }),
      caption(data.before, overloads(data.before) ? "As it stood, overloaded" : "As it stood", -6)),
    marker));
  return (index) => {
    const plan = data.front[index];
    filled(marker, { transform: at(plan), "data-shown": index }, []).replaceChildren(
      svg("circle", { class: "ring", r: 8 }), svg("circle", { class: "shown", r: 4.5 }), caption(plan, `Plan ${index}`, 13));
  };
}

function drawFront(pick) {
  const marks = [scatter("cost", "Cost", priced, pick), scatter("levelling", "Levelling (lower is smoother)", String, pick)];
  byId("front-note").textContent = data.front.length > 1
    ? `Each dot is one of ${data.front.length} plans, and none beats another on time, cost and levelling together. Lower and further left is better. Click a dot, or move the sliders.`
    : "One plan was at least as good as every other found on time, cost and levelling, so there is nothing to trade.";
  return (index) => marks.forEach((mark) => mark(index));
}

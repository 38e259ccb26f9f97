// Before and after, in figures.

const overloads = (plan) => plan.usage.filter((use) => use.overload > 0).length;

function card(name, value, before, change, note) {
  return html("div", { class: "card", "data-name": name },
    html("h3", {}, name), html("strong", {}, value),
    html("p", {}, change ? [html("b", {}, change), `, was ${before}`] : "No change"),
    note && html("small", {}, note));
}

function fromBound(value, bound, text) {
  if (value <= bound + 1e-9 * Math.abs(bound)) return "At the lower bound: no plan can do better.";
  return bound > 0 && `${percent(value / bound - 1)} above the lower bound of ${text}.`;
}

function summaryCards(plan) {
  const { before, bounds } = data;
  const days = workingDays(plan.time - before.time), extra = plan.cost - before.cost;
  const rougher = plan.levelling - before.levelling, over = overloads(plan), wasOver = overloads(before);
  const shift = Math.abs(days) < 1 ? counted(Math.abs(plan.time - before.time) / HOUR, "working hour") : counted(Math.abs(days), "working day");
  const share = Math.abs(rougher) / before.levelling;
  const changed = data.activities.map((_, row) => placed(plan, row)).filter((each) => each.changed);
  const newModes = changed.filter((each) => each.mode !== each.oldMode).length;
  return [
    card("Finish", date(plan.finish), date(before.finish), days && `${shift} ${days < 0 ? "sooner" : "later"}`,
      `${counted(duration(plan), "working day")}. ${fromBound(duration(plan), duration(bounds), number(duration(bounds))) || ""}`),
    card("Cost", money(plan.cost), money(before.cost), Math.abs(extra) >= 0.005 && `${money(Math.abs(extra))} ${extra < 0 ? "less" : "more"}`,
      plan.cost ? fromBound(plan.cost, bounds.cost, money(bounds.cost)) : "The plan has no costs."),
    card("Levelling", number(plan.levelling, 0), number(before.levelling, 0),
      Math.abs(rougher) > 1e-6 && (rougher < 0 ? `${percent(share)} smoother` : `${share < 10 ? percent(share) : "Much"} less even`),
      "How far resource use strays from its average. Lower is smoother."),
    card("Overloaded resources", over ? number(over) : "None", wasOver ? number(wasOver) : "none",
      over !== wasOver && `${number(Math.abs(over - wasOver))} ${over < wasOver ? "fewer" : "more"}`,
      `${over ? "Only by work that cannot move. " : ""}${number(changed.length)} of ${counted(data.activities.length, "activity", "activities")} changed, ${number(newModes)} in mode.`),
  ];
}

function limitText(resource) {
  const [used, own] = [resource.limits, resource.ownLimits].map((limits) => {
    const levels = limits.map(([, units]) => units ?? Infinity);
    return [...new Set([lowest(levels), highest(levels)])].map((units) => (units === Infinity ? "none" : number(units, 2))).join(" to ");
  });
  return used === own ? used : `${used} (${own} in the file)`;
}

const showPeaks = paged("peaks", 12, 200, (rows) => {
  const figure = (text, alarming) => html("td", { class: alarming ? "figure alarm" : "figure" }, text);
  byId("peaks").tBodies[0].replaceChildren(...rows.map(({ resource, uses }) => html("tr", {},
    html("td", {}, resource.name), figure(limitText(resource)),
    uses.map((use) => figure(number(use.peak, 2), use.overload)),
    uses.map((use) => figure(use.overload ? number(use.overload, use.overload < 1 ? 2 : 1) : "–", use.overload)))));
});

/** Each resource with its use before and after, the worst overloaded first. */
function resourceRows(plan) {
  const rows = data.resources.map((resource, index) => ({ resource, uses: [data.before.usage[index], plan.usage[index]] }));
  return rows.sort((one, other) => other.uses[0].overload - one.uses[0].overload);
}

function showSummary(plan) {
  byId("cards").replaceChildren(...summaryCards(plan));
  showPeaks(resourceRows(plan), "No people or plant are assigned to the work that is left.");
}

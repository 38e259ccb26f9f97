// The Gantt chart and the chain that drives the finish. Both are tables, so they break well across pages.

/** `columns` are each a heading, a width in percent, and the function that makes its cell. */
function drawGantt(table, rows, columns, { grouped, withOld }) {
  if (!rows.length) return [table.tHead, table.tBodies[0]].forEach((part) => part.replaceChildren());
  const times = rows.flatMap((each) => (withOld ? [each.start, each.finish, each.oldStart, each.oldFinish] : [each.start, each.finish]));
  const margin = Math.max(HOUR, (highest(times) - lowest(times)) / 60);
  const first = lowest(times) - margin, last = highest(times) + margin, x = scale(first, last, 0, 100);
  const ticks = dateTicks(first, last, (100 - columns.reduce((sum, [, width]) => sum + width, 0)) / 6);
  const lines = ticks.map(([time]) => `transparent 0 ${x(time)}%, #e7eaef 0 calc(${x(time)}% + 1px)`);
  table.style.setProperty("--grid", `linear-gradient(to right, ${[...lines, "transparent 0"].join(", ")})`);
  table.tHead.replaceChildren(html("tr", {},
    columns.map(([heading, width]) => html("th", { style: `width: ${width}%` }, heading)),
    html("th", { class: "scale" }, html("div", {}, ticks.filter(([time]) => x(time) < 91).map(([time, label]) => html("span", { style: `left: ${x(time)}%` }, label))))));

  const chain = new Set(rows[0].plan.chain), span = (start, finish) => `${dateAndTime(start)} to ${dateAndTime(finish)}`;
  const bar = (kind, start, finish) =>
    html("i", { class: start === finish ? `${kind} instant` : kind, style: `left: ${x(start)}%; width: ${x(finish) - x(start)}%` });
  table.tBodies[0].replaceChildren(...rows.flatMap((each, index) => {
    const { group } = each.activity, drives = chain.has(each.row);
    const dates = `${span(each.start, each.finish)}\nWas ${span(each.oldStart, each.oldFinish)}\n${why(each)}`;
    const row = html("tr", { "data-row": each.row }, columns.map(([, , cell]) => cell(each, drives)),
      html("td", { class: "track", title: dates, "aria-label": dates },
        withOld && bar("was", each.oldStart, each.oldFinish), bar(drives ? "bar drives" : "bar", each.start, each.finish)));
    if (!grouped || !data.groups[group] || group === rows[index - 1]?.activity.group) return [row];
    return [html("tr", { class: "group" }, html("th", { class: "clip", colspan: columns.length + 1 }, data.groups[group])), row];
  }));
}

const clipped = (text, ...more) => html("td", { class: "clip", title: text }, ...more, text);
const idWidth = Math.min(14, 2.5 + 0.7 * highest([2, ...data.activities.map(({ id }) => id.length)]));
const hasModes = data.activities.some(({ modes }) => modes.length > 1);

function modeCell({ activity, mode, oldMode }) {
  const text = activity.modes.length > 1 ? `${mode.name}, ${mode.duration}` : mode.duration;
  return html("td", { class: "clip", title: text }, mode === oldMode ? text : html("b", {}, text));
}

const showChainRows = paged("chain", 30, 150, (rows) => drawGantt(byId("chain"), rows, [
  ["ID", idWidth, ({ activity }) => clipped(activity.id)],
  ["Activity", 22, ({ activity }) => html("td", {}, activity.name)],
  ["Why it starts then", 36, (each) => html("td", {}, why(each))],
], { grouped: false, withOld: false }));

const showBarRows = paged("bars", 200, 600, (rows) => drawGantt(byId("bars"), rows, [
  ["ID", idWidth + 1, ({ activity }, drives) => clipped(activity.id, html("span", { style: drives ? "" : "visibility: hidden" }, "▸ "))],
  ["Activity", 24, ({ activity }) => clipped(activity.name)],
  hasModes ? ["Mode", 16, modeCell] : ["Duration", 7, modeCell],
], { grouped: true, withOld: true }));

function showChain(plan) {
  const waits = new Map();
  for (const row of plan.chain.slice(1)) {
    const resource = data.resources[data.reasons[plan.reasons[row]][2]];
    if (resource) waits.set(resource, (waits.get(resource) ?? 0) + 1);
  }
  const worst = [...waits].sort((one, other) => other[1] - one[1]).slice(0, 4);
  const forResources = worst.map(([resource, count]) => `${number(count)} for ${resource.name}`).join(", ");
  byId("chain-note").textContent = plan.chain.length > 1
    ? `A chain of ${number(plan.chain.length)} activities, each holding up the next, ends on ${dateAndTime(plan.finish)}. `
      + (waits.size ? `Waits for resources: ${forResources}${waits.size > worst.length ? ", and others" : ""}.` : "It is all logic: none waits for a resource.")
    : `The plan ends on ${dateAndTime(plan.finish)}.`;
  showChainRows(plan.chain.map((row) => placed(plan, row)), "");
}

function showGantt(plan) {
  const rows = data.activities.map((_, row) => placed(plan, row)).filter((each) => each.changed || !byId("bars-changed").checked);
  const text = ({ activity, mode }) => `${activity.id} ${activity.name} ${data.groups[activity.group]} ${mode.name} ${mode.crew}`;
  showBarRows(searched(byId("bars-search"), rows, text), "No activity matches.");
}

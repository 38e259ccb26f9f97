// Which plan is on show, and the controls that change it.

const sliders = [...document.querySelectorAll("#levels input")];
const markFront = drawFront(pick);
let levels, shown;

function show(index, flags) {
  const plan = data.front[index], written = index === data.chosen;
  byId("command").textContent = `${data.command} ${flags}`;
  byId("copy").textContent = "Copy";
  if (index === shown) return;
  shown = index;
  byId("plans").selectedIndex = index;
  byId("previous").disabled = index === 0;
  byId("next").disabled = index === data.front.length - 1;
  byId("showing").textContent = `Plan ${index}, ${written ? "the one that was written" : "not the one that was written"}`;
  byId("command-note").textContent = written ? "To write this plan again:" : "To write this plan, run this in the report's folder:";
  sliders.forEach((slider, objective) => {
    const memberships = grades[objective];
    slider.labels[0].querySelector("small").textContent = memberships ? `this plan: ${memberships[index].toFixed(2)}` : "the same in every plan";
  });
  markFront(index);
  for (const part of [showSummary, showChain, showGantt, showHistograms, showChanges]) part(plan);
}

function pick(index) {
  show(index, `--pick ${index}`);
}

function setLevels(values) {
  levels = values;
  sliders.forEach((slider, objective) => {
    slider.value = slider.labels[0].querySelector("b").textContent = levels[objective];
  });
  show(choose(levels), `--reference ${levels.join(",")}`);
}

function reset() {
  setLevels(data.reference);
  if (shown !== data.chosen) pick(data.chosen);
}

async function copyCommand() {
  getSelection().selectAllChildren(byId("command"));
  const copied = await navigator.clipboard?.writeText(byId("command").textContent).then(() => true, () => false);
  byId("copy").textContent = copied ? "Copied" : "Press Ctrl+C";
}

const on = (id, event, action) => byId(id).addEventListener(event, action);
byId("plans").append(...data.front.map((plan, index) => html("option", {}, `Plan ${index}: ${described(plan)}`)));
sliders.forEach((slider, objective) => {
  slider.disabled = !grades[objective];
  on(slider.id, "input", () => setLevels(levels.map((level, index) => (index === objective ? slider.valueAsNumber : level))));
});
for (const button of document.querySelectorAll("[data-preset]")) {
  button.addEventListener("click", () => setLevels(data.presets[button.dataset.preset]));
}
on("reset", "click", reset);
on("plans", "change", () => pick(byId("plans").selectedIndex));
on("previous", "click", () => pick(shown - 1));
on("next", "click", () => pick(shown + 1));
on("copy", "click", copyCommand);
on("bars-search", "input", () => showGantt(data.front[shown]));
on("bars-changed", "input", () => showGantt(data.front[shown]));
on("histograms-search", "input", () => showHistograms(data.front[shown]));
on("moves-search", "input", () => showChanges(data.front[shown]));
on("export", "click", () => exportChanges(data.front[shown], `changes-plan-${shown}.csv`));
reset();

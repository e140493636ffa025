// Choosing a route or a stop marks all that has its key, and opens its table under its timeline.
const overview = document.querySelector(".overview");
const panel = document.createElement("div");
panel.className = "list";
let chosen = null;

function choose(key) {
  const route = key?.split("-")[0];
  const vehicle = overview.querySelector(`tbody[data-key="${route}"]`);
  panel.remove();
  if (vehicle) {
    panel.replaceChildren(document.querySelector(`#${route} .stops`).cloneNode(true));
    for (const row of panel.querySelectorAll("[id]")) row.removeAttribute("id");
    vehicle.querySelector(".timeline").after(panel);
  }
  for (const each of document.querySelectorAll(":is(.overview, #skipped) [data-key]")) {
    each.classList.toggle("chosen", [key, route].includes(each.dataset.key));
  }
  overview.classList.toggle("choosing", Boolean(vehicle));
  for (const each of [vehicle, document.querySelector("tr.chosen")]) {
    each?.scrollIntoView({ block: "nearest" });
  }
  chosen = key;
}

overview.addEventListener("click", (event) => {
  if (event.target.closest("a:not([data-key])")) return;
  event.preventDefault();
  const key = event.target.closest("[data-key]")?.dataset.key;
  choose(key === chosen ? null : key);
});
addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
addEventListener("beforeprint", () => choose(null));

// Added to a report by test_report.py: uses the page as a reader would, and notes what it then shows.
const seen = { errors: [] };
addEventListener("error", (event) => seen.errors.push(event.message));
addEventListener("load", async () => {
  const find = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const look = () => ({
    traces: all("#chart .trace").map((path) => path.dataset.id),
    overlaid: all("#chart .ode").map((path) => path.dataset.id),
    kymographs: all("#kymographs figure:not([hidden])").map((figure) => figure.dataset.id),
    painted: all("#kymographs canvas").map((canvas) => canvas.getContext("2d").getImageData(150, 100, 1, 1).data[3]),
    regions: all("#region-charts figure:not([hidden]) .trace").map((path) => path.dataset.id),
    molecules: parseInt(find("#sample").textContent.replaceAll(",", "")),
    clock: find("#clock").textContent,
    picture: [...find("#view").toDataURL()].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, 0),
  });
  const steps = {
    opened: () => {},
    dragged: () => {
      find("#view").dispatchEvent(new PointerEvent("pointerdown", { clientX: 100 }));
      dispatchEvent(new PointerEvent("pointermove", { clientX: 160 }));
      dispatchEvent(new PointerEvent("pointerup"));
    },
    toggled: () => find("#chips button").click(),
    plain: () => ["#ode", "#log"].forEach((box) => find(box).click()),
    sliced: () => find("#slice").click(),
    played: async () => {
      find("#play").click();
      await new Promise((resume) => document.addEventListener("moment", resume));
      find("#play").click();
    },
    sought: () => {
      const plot = find("#kymographs figure:not([hidden]) svg");
      const { right, top } = plot.getBoundingClientRect();
      plot.dispatchEvent(new MouseEvent("click", { clientX: right - 20, clientY: top + 50 }));
    },
  };
  seen.text = document.body.innerText;
  seen.requests = performance.getEntriesByType("resource").length;
  for (const [name, step] of Object.entries(steps)) {
    await step();
    seen[name] = look();
  }
  document.body.textContent = `SEEN${btoa(unescape(encodeURIComponent(JSON.stringify(seen))))}`;
});

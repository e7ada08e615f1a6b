"use strict";
for (const net of document.querySelectorAll(".net")) {
  const { places, shapes, times, states, counts } = JSON.parse(net.dataset.played);
  const slider = net.querySelector("input");
  const button = net.querySelector("button");
  const last = times.length - 1;
  let timer = null;
  let touched = false;

  const show = (frame) => {
    slider.value = frame;
    const paths = shapes.map(() => "");
    places.forEach((place, person) => {
      const state = states[frame][person];
      paths[state] += place + shapes[state];
    });
    for (const path of net.querySelectorAll("[data-state]")) {
      path.setAttribute("d", paths[path.dataset.state]);
    }
    const people = counts[frame].map((count) => count.toLocaleString("en"));
    for (const cell of net.querySelectorAll("[data-count]")) {
      cell.textContent = people[cell.dataset.count];
    }
    net.querySelector("strong").textContent = times[frame];
    slider.setAttribute("aria-valuetext", `${times[frame]}: ${people[2]} infectious`);
  };

  const pause = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };

  const play = () => {
    // The page opens at the peak, but a first press should tell the story from its beginning.
    if (!touched || slider.valueAsNumber === last) show(0);
    touched = true;
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(Math.min(slider.valueAsNumber + 1, last));
      if (slider.valueAsNumber === last) pause();
    }, Math.min(400, 14000 / times.length));
  };

  button.addEventListener("click", () => (timer === null ? play() : pause()));
  slider.addEventListener("input", () => {
    touched = true;
    pause();
    show(slider.valueAsNumber);
  });
  show(slider.valueAsNumber);
  net.querySelector(".net-controls").hidden = false;
}

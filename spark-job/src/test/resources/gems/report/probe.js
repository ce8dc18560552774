// Appended to a report by .ci/steps/60-report.sh. It uses the page as a reader would, and then
// puts its verdict in the page's title.
(async () => {
  const check = (holds, complaint) => { if (!holds) throw new Error(complaint); };
  const drawn = async () => {
    while (document.body.dataset.state !== 'ready') await new Promise(wake => setTimeout(wake, 20));
  };
  const pixels = canvas => new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  const ink = canvas => pixels(canvas).reduce((count, pixel) => count + (pixel ? 1 : 0), 0);
  const fire = (target, type, x, y) => {
    const box = target.getBoundingClientRect();
    target.dispatchEvent(new PointerEvent(type, {clientX: box.left + x, clientY: box.top + y}));
  };
  try {
    await drawn();
    for (const map of maps) {
      check(ink(map.canvas) > 500, `the map "${map.spec.title}" is blank`);
      check(!/NaN|undefined|∞/.test(map.holder.querySelector('.legend').textContent), `the legend of "${map.spec.title}" is broken`);
    }
    const zoomed = [...maps].filter(map => map.region);
    for (const map of zoomed) {
      const at = map.measure();
      const inFrame = node => at.x(node) >= 0 && at.x(node) <= at.width && at.y(node) >= 0 && at.y(node) <= at.height;
      check(map.region.every(inFrame), `the region of "${map.spec.title}" leaves its frame`);
      check(ink(map.locator) > 50, `the locator of "${map.spec.title}" is blank`);
      const node = map.region.at(-1);
      fire(map.canvas, 'pointermove', at.x(node), at.y(node));
      check(!tip.hidden && map.region.some(each => tip.textContent.startsWith(`${data.ids[each]}: `)), `"${map.spec.title}" names a node outside its region`);
    }
    const [map] = maps;
    const closer = zoomed.some(each => each.measure().unit > 1.5 * map.measure().unit);
    const at = map.measure();
    fire(map.canvas, 'pointermove', at.x(0), at.y(0));
    check(!tip.hidden && data.ids.some(id => tip.textContent.startsWith(`${id}: `)), 'pointing at a node does not name it');

    if (data.ids.length > 1 && data.ids.length < 1000) {
      const before = map.canvas.toDataURL();
      fire(map.canvas, 'dblclick', at.x(0), at.y(0));
      await drawn();
      check(map.canvas.toDataURL() !== before && !reset.hidden, 'a double click does not zoom');
      reset.click();
      await drawn();
      check(reset.hidden && map.measure().x(0) === at.x(0), 'the zoom is not reset');
    }

    for (const [index, grouping] of data.groupings.entries()) {
      const chooser = document.querySelector('#groups select');
      chooser.selectedIndex = index;
      chooser.dispatchEvent(new Event('change'));
      document.querySelector('.heat tr:last-child td:last-child').click();
      await drawn();
      const last = grouping.groups.at(-1);
      const row = document.querySelector('.group');
      check(row.querySelector('select').selectedOptions[0].textContent === last.name, `a click does not choose ${last.name}`);
      check(row.querySelectorAll('.legend').length === last.atoms.length + (last.mean < 0 ? 0 : 1), `the atoms of ${last.name} are not drawn`);
    }

    check(!document.querySelector('img') && document.scripts.length === 3, 'text became markup');
    check(performance.getEntriesByType('resource').length === 0, 'the page fetched something');
    check(document.documentElement.scrollWidth <= innerWidth, 'the page is wider than the window');
    document.title = `PASSED: ${data.ids.length} nodes, ${data.maps.length} maps, ${data.groupings.length} groupings${closer ? ', zoomed regions' : ''}`;
  } catch (failure) {
    document.title = `FAILED: ${failure.message}`;
  }
})();

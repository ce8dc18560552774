// Which atoms serve which signals: a heat map of use, and two groups side by side.

const percent = share => `${format(100 * share, 2)}%`;

function chooser(label, names, chosen, changed) {
  const select = element('select', '', ...names.map(name => element('option', '', name)));
  select.selectedIndex = chosen;
  select.setAttribute('aria-label', label);
  select.onchange = () => changed(select.selectedIndex);
  return select;
}

function figure(title, note, spec) {
  const holder = element('div', '');
  new GraphMap(holder, {kind: 'signed', title, unit: data.atomUnit, ...spec});
  return element('figure', '', element('figcaption', '', element('b', '', title), element('span', '', note)), holder);
}

// The means of the chosen groups share a scale, so that they can be compared.
function groupFigures(group, means) {
  const atoms = group.atoms.map(use =>
    figure(`Atom ${use.atom}`, `used by ${percent(use.share)} of these, ${percent(use.overall)} of all`, use));
  if (group.mean < 0) return atoms;
  return [figure('All atoms together', 'the mean over this group', {field: group.mean, range: means}), ...atoms];
}

function groupRows(groups, opening) {
  const rows = opening.map(index => ({
    select: chooser('Group', groups.map(group => group.name), index, () => refresh()),
    count: element('span', 'quiet'),
    figures: element('div', 'grid four'),
  }));
  const refresh = () => {
    const chosen = rows.map(row => groups[row.select.selectedIndex]);
    const means = chosen.map(group => group.mean).filter(field => field >= 0);
    rows.forEach((row, i) => {
      row.count.textContent = ` ${format(chosen[i].signals, 9)} signals`;
      row.figures.replaceChildren(...groupFigures(chosen[i], means));
    });
  };
  refresh();
  return {
    nodes: rows.map(row => element('div', 'group', element('p', '', row.select, row.count), row.figures)),
    choose: index => {
      rows[0].select.selectedIndex = index;
      refresh();
    },
  };
}

function heatMap(grouping, picked) {
  const {groups, rows} = grouping;
  const most = Math.max(0.01, ...rows.flatMap(row => row.shares));
  const starts = i => i > 0 && groups[i].band !== groups[i - 1].band ? 'starts' : '';
  const table = element('table', groups.length > 12 ? 'heat dense' : 'heat');
  if (groups[0].band) {
    const bands = [...new Set(groups.map(group => group.band))].map(band => {
      const cell = element('th', 'band', band);
      cell.colSpan = groups.filter(group => group.band === band).length;
      return cell;
    });
    table.append(element('tr', '', element('th', 'atom'), ...bands));
  }
  table.append(element('tr', '', element('th', 'atom'), ...groups.map((group, i) => element('th', starts(i), group.tick))));
  for (const row of rows) {
    const cells = row.shares.map((share, i) => {
      const cell = element('td', starts(i), groups.length > 12 ? '' : percent(share));
      cell.style.background = share > 0 ? shade(LEVEL, share / most) : '#f6f6f2';
      cell.style.color = share > most / 2 ? '#fff' : '#222';
      cell.title = `${groups[i].name}: ${percent(share)} use atom ${row.atom}`;
      cell.onclick = () => picked(i);
      return cell;
    });
    table.append(element('tr', '', element('th', 'atom', `Atom ${row.atom}`), ...cells));
  }
  const key = legend(LEVEL, [0, most / 2, most].map(percent), 'of the group’s signals use the atom');
  return element('div', 'card', element('div', 'scroll', table), key);
}

function showGroups(section) {
  const body = element('div', '');
  const show = index => {
    const grouping = data.groupings[index];
    const rows = groupRows(grouping.groups, grouping.contrast);
    body.replaceChildren(heatMap(grouping, rows.choose), ...rows.nodes);
  };
  const names = data.groupings.map(grouping => grouping.name);
  section.append(element('p', '', 'Group by ', chooser('Group by', names, 0, show)), body);
  show(0);
}

if (data.groupings.length > 0) showGroups(document.getElementById('groups'));

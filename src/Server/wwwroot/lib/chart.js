// Line and bar charts, drawn by Apache ECharts in the page's own colours.
import { fill, h } from './dom.js';
import { count } from './format.js';

const palette = 6;
const dark = matchMedia('(prefers-color-scheme: dark)');

/** The name of the colour of a class, or of any other series, by its position. */
export const colourOf = (index) => `series${index % palette}`;

export const swatch = (colour, shape = 'dot') => h('i', { class: `swatch ${colour} ${shape}` });

export const legendItems = (series) => series.map(({ name, colour, shape }) => h('span', null, swatch(colour, shape), name));

const isRound = (value) => /^(1|2|2\.5|5)e/.test(Number(value.toPrecision(6)).toExponential());

const roundStep = (most) => [4, 5, 3].map((parts) => most / parts).find(isRound) ?? most / 4;

// A band breaks where a point has no interval.
function band({ points }, colour) {
  const runs = [[]];
  points.forEach((point) => (point.interval ? runs.at(-1).push(point) : runs.push([])));
  const outline = (run) => [...run.map(({ x, interval }) => [x, interval[0]]), ...run.map(({ x, interval }) => [x, interval[1]]).reverse()];
  const renderItem = (_, api) => ({
    type: 'group',
    children: runs
      .filter((run) => run.length > 1)
      .map((run) => ({
        type: 'polygon',
        shape: { points: outline(run).map((corner) => api.coord(corner)) },
        style: { fill: colour, opacity: 0.22 },
      })),
  });
  return { type: 'custom', clip: true, silent: true, data: points.slice(0, 1).map(({ x }) => [x, 0]), renderItem };
}

function curve({ points, shape = 'line' }, colour, surface) {
  const hollow = { itemStyle: { color: surface, borderColor: colour, borderWidth: 1.5 }, symbolSize: 6 };
  return {
    type: shape === 'bar' ? 'bar' : 'line',
    data: points.map(({ x, y, isEstimate }) => ({ value: [x, y ?? null], ...(isEstimate && hollow) })),
    color: colour,
    step: shape === 'steps' && 'end',
    symbol: shape === 'line' ? 'circle' : 'none',
    symbolSize: 4,
    barMaxWidth: 36,
    barGap: '-100%',
    itemStyle: { borderRadius: [3, 3, 0, 0] },
    lineStyle: shape === 'dashed' ? { width: 1.5, type: [5, 4], opacity: 0.65 } : { width: shape === 'line' ? 2 : 1.5 },
    emphasis: { disabled: true },
  };
}

function toOption({ x, y, series, marks = [], tip }, colour) {
  const text = { color: colour('muted'), fontSize: 12 };
  const markOf = (mark) => ({
    ...('x' in mark ? { xAxis: mark.x } : { yAxis: mark.y }),
    lineStyle: { color: colour(mark.colour ?? 'muted'), width: 'x' in mark ? 1 : 1.5, type: 'x' in mark ? 'solid' : [2, 3] },
    label: {
      ...text,
      color: colour(mark.colour ?? 'muted'),
      backgroundColor: colour('surface'),
      padding: [1, 3],
      position: 'x' in mark ? 'end' : 'insideEndTop',
      formatter: () => mark.label,
    },
  });
  return {
    animation: false,
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
    grid: { left: 10, right: 22, top: 24, bottom: 26, containLabel: true },
    tooltip: {
      trigger: 'axis',
      confine: true,
      transitionDuration: 0,
      backgroundColor: colour('surface'),
      borderColor: colour('line'),
      axisPointer: { lineStyle: { color: colour('edge') } },
      formatter: ([first]) => h('div', { class: 'tip' }, tip(first.value[0])),
    },
    xAxis: {
      ...(x.names ? { type: 'category', data: x.names.map((_, i) => i) } : { type: 'value', min: x.min, max: x.max, minInterval: x.step }),
      name: x.title,
      nameLocation: 'middle',
      nameGap: 28,
      nameTextStyle: text,
      axisLabel: { ...text, hideOverlap: true, formatter: (value) => x.names?.[value] ?? (x.show ?? count)(value) },
      axisLine: { lineStyle: { color: colour('edge') } },
      axisTick: { show: false },
      splitLine: { show: false },
    },
    yAxis: {
      type: 'value',
      min: 0,
      max: y.max,
      interval: y.max && roundStep(y.max),
      axisLabel: { ...text, formatter: (value) => (y.show ?? count)(value) },
      axisLine: { show: false },
      axisTick: { show: false },
      splitLine: { lineStyle: { color: colour('line') } },
    },
    series: [
      ...series.map((each) => curve(each, colour(each.colour), colour('surface'))),
      ...series.filter((each) => each.points.some((point) => point.interval)).map((each) => band(each, colour(each.colour))),
      { type: 'line', data: [], markLine: { silent: true, symbol: 'none', precision: 12, data: marks.map(markOf) } },
    ],
  };
}

/**
 * `draw` takes `{ label, x, y, series, marks, legend, tip }`. A series is `{ name, colour, shape, points }` and a point
 * `{ x, y, interval, isEstimate }`; `tip(x)` gives the tooltip's elements.
 */
export function chart() {
  const plot = h('div', { class: 'plot', role: 'img', 'aria-label': 'A chart that is not drawn yet' });
  const legend = h('div', { class: 'legend' });
  let drawing, last;

  function render() {
    if (last && plot.clientWidth > 0) {
      const style = getComputedStyle(plot);
      drawing ??= globalThis.echarts.init(plot);
      drawing.setOption(
        toOption(last, (name) => style.getPropertyValue(`--${name}`).trim()),
        { replaceMerge: ['series'] },
      );
    }
  }

  new ResizeObserver(() => {
    drawing?.resize();
    render();
  }).observe(plot);
  dark.addEventListener('change', render);
  return {
    element: h('div', null, plot, legend),
    draw(picture) {
      last = picture;
      plot.ariaLabel = picture.label;
      fill(legend, legendItems(picture.legend ?? picture.series));
      render();
    },
  };
}

export const tipRow = (colour, name, ...values) => h('p', null, h('span', null, swatch(colour), name), h('b', null, values));

// The store of the program's bytes and cycles, and of their change since the last build. The program is built at every
// pause in the typing and at every Run, so the build to compare with is the last one whose figures were different.
import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import { costChange, functionChanges, haveSameCosts, type ProgramCost } from '@core/common/code-costs';
import { hasErrors } from '@core/common/diagnostics';
import type { BuildReport } from '@main/host/api';
import { useBuild } from './build';

interface Comparison {
  name: string;
  timeUnit: string;
  now: ProgramCost;
  /** A program's first build is compared with itself. */
  before: ProgramCost;
}

export const useCosts = defineStore('costs', () => {
  const build = useBuild();
  const bySeries = new Map<string, Comparison>();
  const shown = shallowRef<Comparison>();

  function take(report: BuildReport | undefined): void {
    if (!report?.cost) {
      // The figures stay in view while a half-written line keeps the same program from building.
      const isInterrupted = report && hasErrors(report.diagnostics) && report.name === shown.value?.name;
      if (!isInterrupted) shown.value = undefined;
      return;
    }
    const { name, cost, notation } = report;
    const last = bySeries.get(cost.series) ?? { now: cost, before: cost };
    const before = haveSameCosts(cost, last.now) ? last.before : last.now;
    shown.value = { name, timeUnit: notation.timeUnit, now: cost, before };
    bySeries.set(cost.series, shown.value);
  }
  watch(() => build.report, take, { immediate: true });

  const program = computed(() => {
    if (!shown.value) return undefined;
    const { name, timeUnit, now, before } = shown.value;
    return { name, timeUnit, bytes: now.bytes, time: now.time, change: costChange(now, before) };
  });
  const functions = computed(() => (shown.value ? functionChanges(shown.value.now, shown.value.before) : []));
  /** Whether the figures are those of an earlier build, since the latest has errors. */
  const areOld = computed(() => !build.report?.cost);

  return { program, functions, areOld };
});

<script setup lang="ts">
import { setDiagnostics, type Diagnostic as Marker } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { computed, markRaw, onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue';
import type { Diagnostic } from '@core/common/diagnostics';
import { useBuild } from '../build/build';
import { askForCondition } from '../debugger/commands';
import { useDebugging } from '../debugger/debugging';
import { usePreference } from '../ui/preferences';
import type { Document } from './document';
import { useDocuments } from './documents';
import { costsOf, factsOf } from './line-facts';
import { setLineMarks, type LineMarks } from './line-marks';
import { goToDefinition } from './navigation';

const { document } = defineProps<{ document: Document }>();
const [documents, build, debugging] = [useDocuments(), useBuild(), useDebugging()];
const [fontSize, showsFacts] = [usePreference('font-size', '13'), usePreference('gutter', 'true')];
const container = useTemplateRef<HTMLElement>('container');

/** The document whose state the view holds; the prop changes a moment before the view does. */
let shown = document;
const view = new EditorView({
  state: document.state,
  dispatchTransactions(transactions) {
    view.update(transactions);
    shown.state = view.state;
    for (const transaction of transactions) if (transaction.docChanged) debugging.follow(shown.path, transaction);
  },
});

function offsetOf(text: Text, line: number, column: number): number {
  const { from, to } = text.line(Math.max(1, Math.min(line, text.lines)));
  return Math.min(from + column - 1, to);
}

/** A fault inside a macro or an include is marked on the line that led there, too. */
function markersOf({ file, line, column = 1, severity, message, origins = [] }: Diagnostic): Marker[] {
  const { doc } = view.state;
  const places = [
    ...(line === undefined ? [] : [{ file, line, column }]),
    ...origins.slice(-1).map((origin) => ({ ...origin, column: 1 })),
  ];
  return places
    .filter((place) => place.file === shown.path)
    .map((place) => {
      const from = offsetOf(doc, place.line, place.column);
      const length = /^\s*[^\s,]*/.exec(doc.sliceString(from, doc.lineAt(from).to))?.[0].length ?? 0;
      return { from, to: from + length, severity, message };
    });
}

function showMarkers(): void {
  view.dispatch(setDiagnostics(view.state, build.diagnostics.flatMap(markersOf)));
}

const facts = computed(() => {
  const { report } = build;
  // A line of C is too many bytes to show.
  return report && showsFacts.value === 'true'
    ? factsOf(report.listing, document.path, report.notation, !document.language?.isCompiled)
    : new Map<number, never>();
});

const marks = computed((): LineMarks => {
  const { breakpoints, place, profile, view } = debugging;
  return {
    breakpoints: new Map(
      breakpoints.flatMap((breakpoint) =>
        'line' in breakpoint && breakpoint.file === document.path ? [[breakpoint.line, breakpoint]] : [],
      ),
    ),
    paused: place?.file === document.path ? { line: place.line, isFault: view?.isFault ?? false } : undefined,
    facts: facts.value,
    costs: profile ? costsOf(profile, document.path) : new Map(),
  };
});

function showMarks(): void {
  view.dispatch({ effects: setLineMarks.of(marks.value) });
}

async function onGutter({ detail: { line, asks } }: CustomEvent<{ line: number; asks: boolean }>): Promise<void> {
  if (document.isSource && !document.kind)
    await (asks ? askForCondition : debugging.toggle)({ file: document.path, line });
}

async function onClick({ ctrlKey, metaKey, target }: MouseEvent): Promise<void> {
  if ((ctrlKey || metaKey) && view.contentDOM.contains(target as Node)) await goToDefinition(document);
}

function goToWanted(): void {
  const { wanted } = documents;
  if (wanted?.file !== shown.path) return;
  documents.wanted = undefined;
  const anchor = offsetOf(view.state.doc, wanted.line, wanted.column);
  view.dispatch({
    selection: { anchor },
    effects: EditorView.scrollIntoView(anchor, { y: wanted.focus ? 'center' : 'nearest', yMargin: 60 }),
  });
  if (wanted.focus) view.focus();
}

function showDocument(): void {
  shown = document;
  view.setState(document.state);
  view.dispatch({ effects: EditorView.scrollIntoView(view.state.selection.main.head, { y: 'center' }) });
  showMarkers();
  showMarks();
  goToWanted();
}

onMounted(() => {
  container.value?.append(view.dom);
  documents.view = markRaw(view);
  showDocument();
});
onBeforeUnmount(() => view.destroy());
watch(
  () => document.state,
  (state) => state === view.state || showDocument(),
);
watch(() => build.diagnostics, showMarkers);
watch(marks, showMarks, { flush: 'post' });
watch(() => documents.wanted, goToWanted, { flush: 'post' });
</script>

<template>
  <div ref="container" class="grow" :style="{ '--code-size': `${fontSize}px` }" @gutter="onGutter" @click="onClick" />
</template>

<script setup lang="ts">
import { setDiagnostics, type Diagnostic as Marker } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue';
import type { Diagnostic } from '@core/common/diagnostics';
import { useBuild } from '../build/build';
import type { Document } from './document';
import { useDocuments } from './documents';

const { document } = defineProps<{ document: Document }>();
const [documents, build] = [useDocuments(), useBuild()];
const container = useTemplateRef<HTMLElement>('container');

/** The document whose state the view holds; the prop changes a moment before the view does. */
let shown = document;
const view = new EditorView({
  state: document.state,
  dispatchTransactions(transactions) {
    view.update(transactions);
    shown.state = view.state;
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

function goToWanted(): void {
  const { wanted } = documents;
  if (wanted?.file !== shown.path) return;
  documents.wanted = undefined;
  const anchor = offsetOf(view.state.doc, wanted.line, wanted.column);
  view.dispatch({
    selection: { anchor },
    effects: EditorView.scrollIntoView(anchor, { y: wanted.focus ? 'center' : 'nearest' }),
  });
  if (wanted.focus) view.focus();
}

function showDocument(): void {
  shown = document;
  view.setState(document.state);
  view.dispatch({ effects: EditorView.scrollIntoView(view.state.selection.main.head, { y: 'center' }) });
  showMarkers();
  goToWanted();
}

onMounted(() => {
  container.value?.append(view.dom);
  showDocument();
});
onBeforeUnmount(() => view.destroy());
watch(
  () => document.state,
  (state) => state === view.state || showDocument(),
);
watch(() => build.diagnostics, showMarkers);
watch(() => documents.wanted, goToWanted, { flush: 'post' });
</script>

<template>
  <div ref="container" class="grow" />
</template>

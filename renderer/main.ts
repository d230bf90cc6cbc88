// Starts the workbench's page, a Vue application that is the same in Electron and in a browser.
//
// The page only shows things and takes input. Files, builds and machines belong to the host, which it reaches through
// host.ts. Each feature has a folder, with its views (.vue) and a Pinia store for its state:
//
//   workbench/   the tabs, views and commands       disk/       disk images and their dialogs
//   editor/      the source editor                  terminal/   the sessions and their terminals
//   build/       building, and views of a build     devices/    a view for each other kind of device
//   debugger/    the debugger's views               help/       the manual
//   dock/        the panes that hold them all       ui/         controls and helpers that the features share
import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import '@vscode/codicons/dist/codicon.css';
import '@xterm/xterm/css/xterm.css';
import 'dockview-vue/dist/styles/dockview.css';
import './ui/tokens.css';
import './ui/base.css';
import './dock/dock.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { messageOf } from '@core/common/user-error';
import App from './App.vue';
import { remedyFor } from './disk/opening';
import { connected } from './host';
import { useNotices } from './ui/notices';
import { startWorkbench } from './workbench/start';

const app = createApp(App).use(createPinia());

// Whatever a handler lets through is shown, so that no failure is silent and handlers need not each catch.
function show(error: unknown): void {
  // Once the host is lost every call fails, and a banner has said why.
  if (connected.value) useNotices().show('error', messageOf(error), remedyFor(messageOf(error)));
}
app.config.errorHandler = show;
window.addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  show(event.reason);
});

void startWorkbench().finally(() => app.mount('#app'));

// Starts the workbench's page, a Vue application that is the same in Electron and in a browser.
//
// The page only shows things and takes input. Files, builds and machines belong to the host, which it reaches through
// host.ts. Each feature has a folder, with its views (.vue) and a Pinia store for its state:
//
//   workbench/   the panes, tabs and commands       disk/       disk images and their dialogs
//   editor/      the source editor                  terminal/   the running machine and its terminals
//   build/       building, and views of a build     devices/    a view for each other kind of device
//   debugger/    the debugger's views               help/       the manual
//   ui/          controls and helpers that the features share
import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import '@vscode/codicons/dist/codicon.css';
import '@xterm/xterm/css/xterm.css';
import './ui/tokens.css';
import './ui/base.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { messageOf } from '@core/common/user-error';
import App from './App.vue';
import { useNotices } from './ui/notices';
import { startWorkbench } from './workbench/start';

const app = createApp(App).use(createPinia());

// Whatever a handler lets through is shown, so that no failure is silent and handlers need not each catch.
const show = (error: unknown): void => useNotices().show('error', messageOf(error));
app.config.errorHandler = show;
window.addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  show(event.reason);
});

void startWorkbench().finally(() => app.mount('#app'));

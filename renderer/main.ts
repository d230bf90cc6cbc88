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

// Renders a page of the manual for HelpView. Markdown's tokens become Vue elements directly, and never HTML text, so
// nothing in a page can inject markup.
import { marked, type MarkedToken, type Token, type Tokens } from 'marked';
import { h, type VNodeChild } from 'vue';
import { pictureAt } from './pages';

/** `openPage` is called with a page's name when the user follows a link to it. */
export function renderMarkdown(text: string, openPage: (name: string) => void): VNodeChild[] {
  const renderAll = (tokens: readonly Token[] = []): VNodeChild[] =>
    tokens.map((token) => render(token as MarkedToken));
  const row = (tag: string, cells: Tokens.TableCell[]): VNodeChild =>
    h(
      'tr',
      cells.map(({ tokens }) => h(tag, renderAll(tokens))),
    );

  /** A link to another page of the manual becomes a button. Any other link is shown as plain text. */
  function link({ href, tokens }: Tokens.Link): VNodeChild {
    const page = /^([\w-]+)\.md/.exec(href)?.[1];
    return page
      ? h('button', { class: 'link', onClick: () => openPage(page) }, renderAll(tokens))
      : h('span', renderAll(tokens));
  }

  function render(token: MarkedToken): VNodeChild {
    switch (token.type) {
      case 'heading':
        return h(`h${token.depth + 1}`, renderAll(token.tokens));
      case 'paragraph':
        return h('p', renderAll(token.tokens));
      case 'strong':
      case 'em':
        return h(token.type, renderAll(token.tokens));
      case 'list':
        return h(
          token.ordered ? 'ol' : 'ul',
          token.items.map(({ tokens }) => h('li', renderAll(tokens))),
        );
      case 'table':
        return h('table', [
          h('thead', [row('th', token.header)]),
          h(
            'tbody',
            token.rows.map((cells) => row('td', cells)),
          ),
        ]);
      case 'code':
        return h('pre', { class: 'code', tabindex: 0 }, token.text);
      case 'codespan':
        return h('code', { class: 'code' }, token.text);
      case 'link':
        return link(token);
      case 'image':
        return h('img', { src: pictureAt(token.href), alt: token.text });
      case 'text':
        return token.tokens ? renderAll(token.tokens) : token.text;
      default:
        return 'text' in token ? token.text : undefined;
    }
  }

  return renderAll(marked.lexer(text));
}

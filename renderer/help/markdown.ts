// Markdown becomes elements, and never HTML text.
import { marked, type MarkedToken, type Token, type Tokens } from 'marked';
import { h, type VNodeChild } from 'vue';
import { pictureAt } from './pages';

export function rendered(text: string, openPage: (name: string) => void): VNodeChild[] {
  const all = (tokens: readonly Token[] = []): VNodeChild[] => tokens.map((token) => one(token as MarkedToken));
  const row = (tag: string, cells: Tokens.TableCell[]): VNodeChild =>
    h(
      'tr',
      cells.map(({ tokens }) => h(tag, all(tokens))),
    );

  function link({ href, tokens }: Tokens.Link): VNodeChild {
    const page = /^([\w-]+)\.md/.exec(href)?.[1];
    return page ? h('button', { class: 'link', onClick: () => openPage(page) }, all(tokens)) : h('span', all(tokens));
  }

  function one(token: MarkedToken): VNodeChild {
    switch (token.type) {
      case 'heading':
        return h(`h${token.depth + 1}`, all(token.tokens));
      case 'paragraph':
        return h('p', all(token.tokens));
      case 'strong':
      case 'em':
        return h(token.type, all(token.tokens));
      case 'list':
        return h(
          token.ordered ? 'ol' : 'ul',
          token.items.map(({ tokens }) => h('li', all(tokens))),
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
        return token.tokens ? all(token.tokens) : token.text;
      default:
        return 'text' in token ? token.text : undefined;
    }
  }

  return all(marked.lexer(text));
}

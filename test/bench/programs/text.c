/* Counting words, filling lines and matching a pattern. */
#define islower(c) ((c) >= 'a' && (c) <= 'z')
#define isalpha(c) ((c) >= 'A' && (c) <= 'Z')
char text[4000], filled[4400];
char *words[] = {"the", "quick", "Brown", "fox,", "jumps", "over", "1983", "lazy", "dogs."};

match(p, s)
char *p, *s;
{
    for (; *p; p++, s++) {
        if (*p == '*') {
            do
                if (match(p + 1, s))
                    return 1;
            while (*s++ > ' ');
            return 0;
        }
        if (*s == 0 || (*p != '?' && *p != *s))
            return 0;
    }
    return 1;
}

fill(to, from, width)
char *to, *from;
{
    int i, column, blank;
    for (i = column = blank = 0; to[i] = from[i]; i++) {
        if (to[i] == ' ')
            blank = i;
        else if (islower(to[i]))
            to[i] -= 'a' - 'A';
        if (++column > width) {
            to[blank] = '\n';
            column = i - blank;
        }
    }
}

main()
{
    int i, n, lines, found, round;
    char *p, *q;
    for (p = text, i = 0; i < 650; i++) {
        for (q = words[i * i % 9]; *q;)
            *p++ = *q++;
        *p++ = ' ';
    }
    for (round = 0; round < 4; round++) {
        fill(filled, text, 60 + round);
        for (n = lines = found = 0, p = filled; *p; p++) {
            n += isalpha(*p) && !isalpha(p[1]);
            lines += *p == '\n';
            found += match("J*P?", p);
        }
    }
    printf("%d %d %d\n", n, lines, found);
}

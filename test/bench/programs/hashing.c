/* A table of names with chains. */
#define SIZE 101
struct entry {
    struct entry *next;
    int count;
    char name[6];
} pool[600], *table[SIZE];
int used;

unsigned hash(s)
register char *s;
{
    unsigned h;
    for (h = 0; *s; s++)
        h = h * 31 + *s;
    return h % SIZE;
}

struct entry *find(name)
char *name;
{
    register struct entry *e;
    unsigned h;
    h = hash(name);
    for (e = table[h]; e; e = e->next)
        if (strcmp(e->name, name) == 0)
            return e;
    e = &pool[used++];
    strcpy(e->name, name);
    e->next = table[h];
    return table[h] = e;
}

main()
{
    char name[6];
    unsigned seed;
    int i, j, most;
    for (seed = 1, most = i = 0; i < 4000; i++) {
        for (j = 0; j < 3; j++) {
            seed = seed * 25173 + 13849;
            name[j] = 'a' + (seed >> 13);
        }
        name[3] = 0;
        if ((j = ++find(name)->count) > most)
            most = j;
    }
    printf("%d %d\n", used, most);
}

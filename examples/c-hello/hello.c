/* The first program of the 1978 book, and a table from a few pages on. */
#include <stdio.h>

double celsius(fahrenheit)
int fahrenheit;
{
    return (fahrenheit - 32) * 5.0 / 9.0;
}

main()
{
    int degrees;

    printf("hello, world\n");
    for (degrees = 0; degrees <= 100; degrees += 25)
        printf("%3d F is %5.1f C\n", degrees, celsius(degrees));
}

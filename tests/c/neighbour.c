/* The static library in one program with another from Rust. Were its other symbols not hidden, this would not link. */
#include "check.h"

int32_t neighbour_catches_a_panic(void);

int main(void) {
    igabem_sketch *sketch = new_sketch();
    double capacity;
    add_circle(sketch, 0, 0, 3);
    TRY(igabem_logarithmic_capacity(finish(sketch), NULL, &capacity));
    NEAR(capacity, 3, 1e-6);
    NEAR(neighbour_catches_a_panic(), 1, 0);
    return failures != 0;
}

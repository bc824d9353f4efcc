#include "cartography/symbols.h"

#include "base/basics.h"

const emp_symbol EMP_CHOSEN = {"Chosen", EMP_BLUE, EMP_WHITE, 0.95, 0.6, EMP_CIRCLE, 10};
const emp_symbol EMP_FACILITY = {"Facility", EMP_INK, EMP_WHITE, 0.8, 0.6, EMP_TRIANGLE, 12};
const emp_symbol EMP_EXISTING = {"Existing", EMP_INK, EMP_WHITE, 0.8, 0.6, EMP_SQUARE, 9};
const emp_symbol EMP_ZONE = {"Separation zone", EMP_SKY, 0x6aaad4, 0.13, 0.5, EMP_CIRCLE, 0};
const emp_symbol EMP_COVERAGE = {"Covered area", EMP_SKY, 0x1d4568, 0.12, 0.9, EMP_CIRCLE, 0};
const emp_symbol EMP_LINK = {
    "Binding distance", EMP_VERMILION, EMP_VERMILION, 0, 1.8, EMP_CIRCLE, 0};

const char *const EMP_STATUS_NAMES[] = {"excluded", "free", "blocked"};
const emp_symbol EMP_STATUS_SYMBOLS[] = {
    {"Excluded", 0x7b848e, 0xb4bbc3, 0.15, 0.4, EMP_CROSS, 5.5},
    {"Not chosen", EMP_GREY, EMP_WHITE, 0.45, 0.4, EMP_CIRCLE, 5.5},
    {"Blocked", EMP_ORANGE, EMP_WHITE, 0.55, 0.4, EMP_CIRCLE, 5.5}};

const double EMP_SHARE_LIMITS[] = {1e-6, 1.0 / 3, 2.0 / 3, 1 - 1e-6, 2};

emp_symbol emp_share_symbol(int shade)
{
    static const char *const LABELS[] = {"Not covered", "Under ⅓ covered", "⅓ to ⅔", "Over ⅔",
                                         "Fully covered"};
    static const emp_colour COLOURS[] = {0xee9b3a, 0xf7d9a0, 0xbcd9ee, 0x74b2dc, 0x2b7bba};
    return (emp_symbol){LABELS[shade], COLOURS[shade], EMP_WHITE, 0.85, 0.4, EMP_CIRCLE, 8};
}

emp_symbol emp_weight_symbol(int shade)
{
    static const emp_colour COLOURS[] = {0xe8cf5a, 0x8fc47c, 0x35a3a5, 0x2a6cab, 0x232c72};
    return (emp_symbol){"Candidate", COLOURS[shade], EMP_WHITE, 0.85, 0.4, EMP_CIRCLE, 6.5};
}

emp_symbol emp_series_symbol(int32_t index)
{
    static const emp_colour COLOURS[] = {EMP_BLUE, EMP_ORANGE,    0x009e73, 0xcc79a7,
                                         EMP_SKY,  EMP_VERMILION, EMP_INK};
    emp_symbol symbol = EMP_CHOSEN;
    symbol.colour = COLOURS[index % EMP_LENGTH(COLOURS)];
    symbol.marker = (emp_marker)(index % EMP_CROSS);
    symbol.size = 12;
    return symbol;
}

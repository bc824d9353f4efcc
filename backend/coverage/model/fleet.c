#include "coverage/model/fleet.h"

bool emp_fleet_open(emp_fleet *fleet, const emp_cover_scene *scene)
{
    *fleet = (emp_fleet){.scene = scene, .value = scene->fixed_value, .free_contact = -1};
    fleet->standings = EMP_NEW(&fleet->gauge.hits.arena, emp_cover_standing, scene->count);
    for (int32_t at = 0; fleet->standings && at < scene->count; at++) {
        /* Demand with nothing to gain is passed over as if it were covered. */
        const bool settled = emp_open_weight(&scene->demands[at]) == 0;
        fleet->standings[at] =
            (emp_cover_standing){.share = settled ? 1 : scene->demands[at].fixed_share,
                                 .whole_count = settled,
                                 .first_contact = -1};
    }
    return fleet->standings != NULL;
}

void emp_fleet_close(emp_fleet *fleet)
{
    emp_arena_release(&fleet->gauge.hits.arena);
}

bool emp_fleet_resize(emp_fleet *fleet, int32_t count)
{
    emp_arena *arena = &fleet->gauge.hits.arena;
    if (!EMP_RESERVE(arena, fleet->facilities, fleet->facility_capacity, count + 1) ||
        !EMP_RESERVE(arena, fleet->placed, fleet->placed_capacity, count + 1))
        return false;
    for (int32_t slot = count; slot < fleet->count; slot++)
        emp_fleet_lift(fleet, slot);
    for (int32_t slot = fleet->count; slot < count; slot++)
        fleet->placed[slot] = false;
    fleet->count = count;
    return true;
}

bool emp_fleet_assign(emp_fleet *fleet, const emp_facility *facilities, int32_t count)
{
    if (!emp_fleet_resize(fleet, count))
        return false;
    for (int32_t slot = 0; slot < count; slot++)
        if (!fleet->placed[slot] || !emp_same_facility(&fleet->facilities[slot], &facilities[slot]))
            emp_fleet_place(fleet, slot, &facilities[slot]);
    return !emp_gauge_failed(&fleet->gauge);
}

int32_t emp_fleet_gather(emp_fleet *fleet, int32_t demand, int32_t more)
{
    const emp_cover_standing *standing = &fleet->standings[demand];
    if (!emp_gauge_begin(&fleet->gauge, &fleet->scene->demands[demand],
                         standing->contact_count + more))
        return -1;
    int32_t count = fleet->scene->demands[demand].fixed_count;
    for (int32_t at = standing->first_contact; at >= 0; at = fleet->contacts[at].next)
        fleet->gauge.discs[count++] = fleet->contacts[at].disc;
    return count;
}

/* The share from the demand's contacts, and `extra` if that is not NULL. */
static double measure(emp_fleet *fleet, int32_t demand, const emp_disc *extra)
{
    const emp_demand *measured = &fleet->scene->demands[demand];
    if (!extra && fleet->standings[demand].contact_count == 0)
        return measured->fixed_share;
    int32_t count = emp_fleet_gather(fleet, demand, 1);
    if (count < 0)
        return 0;
    if (extra)
        fleet->gauge.discs[count++] = *extra;
    return emp_gauge_share(&fleet->gauge, fleet->scene, measured, count);
}

static void add_contact(emp_fleet *fleet, emp_cover_standing *standing, int32_t slot, emp_disc disc)
{
    int32_t at = fleet->free_contact;
    if (at >= 0)
        fleet->free_contact = fleet->contacts[at].next;
    else if (EMP_RESERVE(&fleet->gauge.hits.arena, fleet->contacts, fleet->contact_capacity,
                         fleet->contact_count + 1))
        at = fleet->contact_count++;
    else
        return;
    fleet->contacts[at] = (emp_contact){disc, slot, standing->first_contact};
    standing->first_contact = at;
    standing->contact_count++;
}

static void drop_contact(emp_fleet *fleet, emp_cover_standing *standing, int32_t slot)
{
    int32_t *link = &standing->first_contact;
    while (*link >= 0 && fleet->contacts[*link].slot != slot)
        link = &fleet->contacts[*link].next;
    const int32_t at = *link;
    if (at < 0)
        return;
    *link = fleet->contacts[at].next;
    fleet->contacts[at].next = fleet->free_contact;
    fleet->free_contact = at;
    standing->contact_count--;
}

/* `step` is 1 when the slot's facility arrives, -1 when it leaves. */
static void update(emp_fleet *fleet, int32_t slot, int32_t step)
{
    const emp_cover_scene *scene = fleet->scene;
    const emp_hits *hits = &fleet->gauge.hits;
    emp_cover_scene_nearby(scene, &fleet->facilities[slot], &fleet->gauge);
    double change = 0;
    for (int32_t hit = 0; hit < hits->count; hit++) {
        const int32_t demand = hits->members[hit];
        emp_cover_standing *standing = &fleet->standings[demand];
        emp_disc disc;
        const emp_meeting meeting =
            emp_cover_scene_meet(scene, demand, &fleet->facilities[slot], &disc);
        if (meeting == EMP_WHOLE)
            standing->whole_count += step;
        else if (meeting == EMP_APART)
            continue;
        else if (step > 0)
            add_contact(fleet, standing, slot, disc);
        else
            drop_contact(fleet, standing, slot);
        const bool full = standing->whole_count > 0 || (step > 0 && standing->share == 1);
        const double share = full ? 1 : measure(fleet, demand, NULL);
        change += scene->demands[demand].weight * (share - standing->share);
        standing->share = share;
    }
    fleet->value += change;
    fleet->placed[slot] = step > 0;
}

void emp_fleet_lift(emp_fleet *fleet, int32_t slot)
{
    if (fleet->placed[slot])
        update(fleet, slot, -1);
}

void emp_fleet_place(emp_fleet *fleet, int32_t slot, const emp_facility *facility)
{
    emp_fleet_lift(fleet, slot);
    fleet->facilities[slot] = *facility;
    update(fleet, slot, 1);
}

static inline double added_share(emp_fleet *fleet, int32_t demand, const emp_facility *facility)
{
    const double share = fleet->standings[demand].share;
    emp_disc disc;
    const emp_meeting meeting =
        share == 1 ? EMP_APART : emp_cover_scene_meet(fleet->scene, demand, facility, &disc);
    return meeting == EMP_APART
               ? 0
               : (meeting == EMP_WHOLE ? 1 : measure(fleet, demand, &disc)) - share;
}

bool emp_fleet_would_help(emp_fleet *fleet, int32_t demand, const emp_facility *facility)
{
    fleet->gauge.work += 4;
    return added_share(fleet, demand, facility) > EMP_SLIGHT / 100;
}

double emp_fleet_gain(emp_fleet *fleet, const emp_facility *facility)
{
    const emp_hits *hits = &fleet->gauge.hits;
    emp_cover_scene_nearby(fleet->scene, facility, &fleet->gauge);
    double gain = 0;
    for (int32_t hit = 0; hit < hits->count; hit++) {
        const double share = added_share(fleet, hits->members[hit], facility);
        if (share != 0)
            gain += fleet->scene->demands[hits->members[hit]].weight * share;
    }
    return gain;
}

double emp_fleet_loss(emp_fleet *fleet, int32_t slot)
{
    const double before = fleet->value;
    emp_fleet_lift(fleet, slot);
    const double loss = before - fleet->value;
    update(fleet, slot, 1);
    return loss;
}

emp_spot emp_fleet_gap(emp_fleet *fleet, int32_t demand)
{
    const emp_cover_scene *scene = fleet->scene;
    const emp_demand *open = &scene->demands[demand];
    const int32_t count = open->extent > 0 ? emp_fleet_gather(fleet, demand, 0) : -1;
    if (count < 0)
        return open->spot;
    emp_exposure exposure = {0};
    emp_exact_share(&fleet->gauge.cuts, &open->outline, fleet->gauge.discs, count, &exposure);
    return emp_spot_from_plane(scene->space, &open->spot, emp_cover_scene_compass(scene, demand),
                               exposure.gap);
}

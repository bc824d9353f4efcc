/* Niblett and Church's integer programme: sites keep apart, and each is chosen or blocked. */
#pragma once

#include "mip/model.h"
#include "separation/sites.h"

/* Builds it in an empty model, with the separation rows of the problem's formulation and a column
 * per open site. Writes it out too if the search asks for that. */
emp_status emp_disrupt_model(const emp_sites *sites, const emp_search *search, emp_model *model,
                             emp_error *error);

/* Writes the programme if the search asks for that, for methods that do not use it. */
emp_status emp_disrupt_export(const emp_sites *sites, const emp_search *search, emp_error *error);

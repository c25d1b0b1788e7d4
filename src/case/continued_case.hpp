// What a run that resumes takes from the case that its frame has stored.
#pragma once

#include "settings/entries.hpp"

namespace rarefy {

// With the keys that a stored case lacks if they are younger than it, at the values that keep its meaning.
Entries stored_entries(const std::string& text);

// Throws InputError, naming the keys, if those that are `given` change what is solved. `now` has them filled in.
void refuse_changes(const Entries& before, const Entries& now, const Entries& given);

// Gives the keys that are left out their stored values.
void inherit(const Entries& before, Entries& given);

}  // namespace rarefy

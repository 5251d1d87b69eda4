#pragma once

#include "steklov/mesh/elements/elements.h"

namespace steklov {

/// The labels behind each word by which a parameter file can name a material, or a boundary part.
using LabelsByName = std::map<std::string, std::set<unsigned>>;

/// This group is in the label of every side between two cells. It counts as a number, so those sides are
/// never called 0.
inline const GroupName inner_mark{"", true};

/// What is in no numbered group is called 0. Where one group's name is another's number, the name wins, with
/// a warning; `kind` is for that.
LabelsByName name_labels(const Labels& labels, const std::set<unsigned>& used, const std::string& kind,
                         std::vector<std::string>& warnings);

/// Lists the names for a message. Words for the same elements stand together, as in "1 = 'core', 2".
std::string list_names(const LabelsByName& names);

}  // namespace steklov

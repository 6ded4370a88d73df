#include "srouter/network/objects.hpp"

namespace litebed::srouter {

Objects Objects::in_segments(Bytes size) const {
  Objects cut = *this;
  cut.whole_ = std::make_shared<Objects>(*this);
  cut.segments_ = std::make_shared<Segments>(*this, size, has_same_sizes());
  cut.count_ = cut.segments_->count();
  if (common_size_ > size)
    cut.common_size_ = common_size_->count % size.count == 0 ? std::optional(size) : std::nullopt;
  return cut;
}

std::string Objects::name(ObjectId object) const {
  const ObjectId whole = whole_of(object);
  std::string name = has_names() ? facts_->names[whole] : std::to_string(whole + 1);
  if (segments_) name.append("/").append(std::to_string(object - segments_->first_of(whole) + 1));
  return name;
}

Bytes Objects::size_of_segment(ObjectId segment) const {
  const ObjectId object = whole_of(segment);
  const std::uint64_t offset = (segment - segments_->first_of(object)) * segments_->size().count;
  return std::min(segments_->size(), Bytes{whole_->size(object).count - offset});
}

Catalog::SizeSummary Objects::sizes() const {
  if (common_size_) return {*common_size_, *common_size_, static_cast<double>(common_size_->count)};
  if (!segments_) return Catalog::sizes();
  const SizeSummary of_wholes = whole_->sizes();
  Bytes least = segments_->size();
  for (ObjectId object = 0; object < (whole_->has_same_sizes() ? 1 : whole_->objects()); ++object)
    least = std::min(least, size(segments_->first_of(object + 1) - 1));
  return {least, std::min(of_wholes.most, segments_->size()),
          of_wholes.mean * static_cast<double>(whole_->objects()) / static_cast<double>(count_)};
}

}  // namespace litebed::srouter

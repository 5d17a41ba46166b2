#include "engine/cache/store/field_store.h"

#include <algorithm>

namespace ttlscope {
namespace {

// The defaults of hash-max-listpack-entries and hash-max-listpack-value.
constexpr std::uint64_t kMostListpackFields = 512;
constexpr std::uint64_t kLongestListpackItem = 64;

/// The third table is small beside the keys, so maxmemory is left out of its growth.
constexpr Bytes kAmpleRoom{1LL << 60};

} // namespace

void FieldStore::setRules(FieldIndex index, const TableCommons& tables) {
    if (index == index_ && tables.rules == tableCommons_.rules && tables.slots == tableCommons_.slots &&
        tables.headers == tableCommons_.headers) {
        return;
    }
    index_ = index;
    ordered_.clear();
    tables_.clear();
    tableCommons_ = {tables.rules, tables.slots, tables.headers, {}};
    std::vector<EntryId> inOrder; // so that a run does not depend on the standard library
    std::transform(hashes_.begin(), hashes_.end(), std::back_inserter(inOrder),
                   [](const auto& hash) { return hash.first; });
    std::ranges::sort(inOrder);
    for (const EntryId hash : inOrder) {
        reindex(hash, kNoDeadline, of(hash).earliest());
    }
}

std::optional<std::size_t> FieldStore::nextSlot(int db, std::size_t slot) const {
    const auto found = ordered_.lower_bound({db, slot, Millis::min(), kNoEntry});
    return found != ordered_.end() && found->db == db ? std::optional(found->slot) : std::nullopt;
}

EntryId FieldStore::earliestIn(int db, std::size_t slot) const {
    const auto found = ordered_.lower_bound({db, slot, Millis::min(), kNoEntry});
    return found != ordered_.end() && found->db == db && found->slot == slot ? found->hash : kNoEntry;
}

const Table* FieldStore::table(int db) const {
    const auto found = tables_.find(db);
    return found == tables_.end() ? nullptr : &found->second;
}

Table& FieldStore::tableOf(int db) {
    const auto [table, isNew] = tables_.try_emplace(db, links_, &Entry::nextKey, tableCommons_, &SlotHeaders::others);
    if (isNew) {
        table->second.reshape(true);
    }
    return table->second;
}

void FieldStore::reindex(EntryId hash, Millis before, Millis now) {
    const Entry& entry = entries_[hash];
    if (index_ != FieldIndex::Table && before != now) {
        const std::size_t slot =
            index_ == FieldIndex::BySlotAndDeadline ? Table::slotOf(entry.hash, tableCommons_.slots) : 0;
        ordered_.erase({entry.database, slot, before, hash});
        if (now != kNoDeadline) {
            ordered_.insert({entry.database, slot, now, hash});
        }
    } else if (before == kNoDeadline && now != kNoDeadline) {
        links_.growTo(entries_.size());
        links_[hash].hash = entry.hash;
        tableOf(entry.database).insert(hash, kAmpleRoom);
    } else if (before != kNoDeadline && now == kNoDeadline) {
        tableOf(entry.database).erase(hash);
    }
}

Residue FieldStore::weightOf(const HashFields::Timed& field, int sign) {
    const std::size_t nameSize = field.name != nullptr ? field.name->size() : CollectionShape::kGeneratedNameSize;
    return {sign, Bytes{static_cast<std::int64_t>(nameSize + field.valueSize)} * sign};
}

HashFields::ByDeadline::iterator FieldStore::addDeadline(HashFields& fields, Millis deadline, HashFields::Timed field) {
    ++withDeadline_;
    ledger_.book(deadline, weightOf(field, 1));
    fields.hasHadDeadline_ = true;
    const auto added = fields.byDeadline_.emplace(deadline, field);
    fields.regroup();
    return added;
}

void FieldStore::dropDeadline(HashFields& fields, HashFields::ByDeadline::iterator timed) {
    --withDeadline_;
    ledger_.book(timed->first, weightOf(timed->second, -1));
    fields.byDeadline_.erase(timed);
    fields.regroup();
}

void FieldStore::count(HashFields& fields, std::size_t nameSize, std::size_t valueSize) {
    ++fields.size_;
    fields.nameBytes_ += nameSize;
    fields.valueBytes_ += valueSize;
    fields.outgrewListpack_ = fields.outgrewListpack_ || fields.size_ > kMostListpackFields ||
                              std::max(nameSize, valueSize) > kLongestListpackItem;
}

void FieldStore::eraseNamed(HashFields& fields, HashFields::ByName::iterator field) {
    if (field->second.deadline != kNoDeadline) {
        dropDeadline(fields, field->second.timed);
    }
    --fields.size_;
    fields.nameBytes_ -= field->first.size();
    fields.valueBytes_ -= field->second.value.size();
    fields.byName_.erase(field);
}

void FieldStore::destroy(EntryId hash) {
    HashFields& fields = hashes_.at(hash);
    reindex(hash, fields.earliest(), kNoDeadline);
    while (!fields.byDeadline_.empty()) {
        dropDeadline(fields, fields.byDeadline_.begin());
    }
    hashes_.erase(hash);
}

void FieldStore::addGenerated(EntryId hash, std::uint32_t valueSize, Millis deadline) {
    HashFields& fields = hashes_.at(hash);
    const Millis before = fields.earliest();
    count(fields, CollectionShape::kGeneratedNameSize, valueSize);
    if (deadline != kNoDeadline) {
        addDeadline(fields, deadline, {nullptr, valueSize});
    }
    reindex(hash, before, fields.earliest());
}

void FieldStore::set(EntryId hash, std::string_view name, std::string_view value, Millis deadline) {
    HashFields& fields = hashes_.at(hash);
    const Millis before = fields.earliest();
    HashFields::Named named{std::string(value), deadline}; // `value` may be the old field's own
    if (const auto old = fields.byName_.find(name); old != fields.byName_.end()) {
        eraseNamed(fields, old);
    }
    auto& [stored, field] = *fields.byName_.emplace(name, std::move(named)).first;
    count(fields, stored.size(), field.value.size());
    if (deadline != kNoDeadline) {
        field.timed = addDeadline(fields, deadline, {&stored, static_cast<std::uint32_t>(field.value.size())});
    }
    reindex(hash, before, fields.earliest());
}

void FieldStore::erase(EntryId hash, std::string_view name) {
    HashFields& fields = hashes_.at(hash);
    const Millis before = fields.earliest();
    eraseNamed(fields, fields.byName_.find(name));
    reindex(hash, before, fields.earliest());
}

void FieldStore::eraseEarliest(EntryId hash) {
    HashFields& fields = hashes_.at(hash);
    const auto [before, field] = *fields.byDeadline_.begin();
    if (field.name != nullptr) {
        eraseNamed(fields, fields.byName_.find(*field.name));
    } else {
        dropDeadline(fields, fields.byDeadline_.begin());
        --fields.size_;
        fields.nameBytes_ -= CollectionShape::kGeneratedNameSize;
        fields.valueBytes_ -= field.valueSize;
    }
    reindex(hash, before, fields.earliest());
}

template <class Visitor> void FieldStore::forEachBooking(Visitor&& visit) const {
    for (const auto& [hash, fields] : hashes_) {
        for (const auto& [deadline, field] : fields.byDeadline_) {
            visit(deadline, weightOf(field, 1));
        }
    }
}

Residue FieldStore::residue(Millis deadBefore) const {
    return ledger_.residue(deadBefore, [this](auto&& visit) { forEachBooking(visit); });
}

void FieldStore::advanceLedger(Millis deadBefore, ResidueArea& area) {
    ledger_.advance(deadBefore, area, [this](auto&& visit) { forEachBooking(visit); });
}

void FieldStore::tidyTables(Duration& budget, Bytes room) {
    for (auto& [db, table] : tables_) {
        table.shrinkIfTooEmpty(room);
        table.rehash(budget);
    }
}

} // namespace ttlscope

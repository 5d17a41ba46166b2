#include "ui/model/workspace.h"

namespace ttlscope {

Workspace::Workspace() {
    connect(&comparison_, &Comparison::wanted, this, [this] { showPage(Page::Compare); });
    connect(&comparison_, &Comparison::changed, this, [this] {
        page_ = page_ == Page::Compare && !comparison_.active() ? Page::Live : page_;
        reconsider();
    });
    connect(&watch_, &ServerWatch::began, this, &Workspace::showWatch);
    connect(&watch_, &ServerWatch::changed, this, &Workspace::reconsider);
    connect(&server_, &ServerAdvice::changed, this, &Workspace::reconsider);
    connect(&run_, &RunController::reported, &remedies_, &RemedyFinder::refresh);
    connect(&run_, &RunController::documentChanged, this, [this] {
        if (page_ == Page::Server) {
            server_.refresh();
        }
    });
    connect(&run_, &RunController::advanced, this, [this] {
        if (view_ == View::Live) {
            Q_EMIT plotChanged();
        }
    });
    connect(&run_, &RunController::started, this, [this](bool fresh) {
        if (fresh) {
            showsWatch_ = false;
            resumes_ = true;
            page_ = run_.document().scenario.origin ? Page::Server : Page::Live;
        }
        reconsider();
        resumes_ = resumes_ || fresh;
        if (rests_) {
            run_.setPlaying(false);
        }
    });
}

void Workspace::reconsider() {
    showsWatch_ = showsWatch_ && watch_.active();
    view_ = page_ == Page::Compare ? View::Comparison : showsWatch_ ? View::Watch : View::Live;
    if (const bool rests = view_ != View::Live || !hasRunInView(); std::exchange(rests_, rests) != rests) {
        resumes_ = rests ? run_.status().playing : resumes_;
        run_.setPlaying(!rests && (resumes_ || run_.status().playing));
    }
    if (page_ == Page::Server) {
        server_.refresh();
    }
    if (std::exchange(announced_, {page_, view_}) != std::pair(page_, view_)) {
        Q_EMIT viewChanged();
    }
    Q_EMIT plotChanged();
}

void Workspace::showPage(Page page) {
    if (page == Page::Compare && !comparison_.active()) {
        comparison_.begin();
        return;
    }
    page_ = page;
    reconsider();
}

void Workspace::showLiveRun() {
    showsWatch_ = false;
    showPage(Page::Live);
}

void Workspace::showWatch() {
    showsWatch_ = true;
    showPage(Page::Live);
}

Plot Workspace::plot() const {
    if (view_ == View::Live) {
        return Plot::of(run_.document().scenario, run_.status().settings, {{{}, run_.history()}}, run_.markers());
    }
    return view_ == View::Watch ? watch_.plot() : comparison_.plot();
}

std::optional<double> Workspace::span() const {
    // A real server's story is that of its days.
    if (view_ == View::Live && run_.document().scenario.origin.value_or(Origin()).grows) {
        return std::nullopt;
    }
    constexpr double kWatchSpan = 120;
    const Time end = run_.document().scenario.end();
    if (view_ == View::Watch) {
        return kWatchSpan;
    }
    return view_ == View::Live && end != kNever ? std::optional(inSeconds(end)) : std::nullopt;
}

void Workspace::adopt(const Settings& settings) {
    std::vector<Assignment> moves = run_.settings().changesTo(settings);
    std::erase_if(moves, [](const Assignment& move) { return move.is("clock"); });
    apply(moves);
}

void Workspace::apply(std::span<const Assignment> settings, bool compared) {
    if (compared) {
        comparison_.pin();
    }
    for (const Assignment& assignment : settings) {
        run_.change(assignment);
    }
}

} // namespace ttlscope

#pragma once

#include "ui/lessons/scene_picture.h"

#include <QWidget>

namespace ttlscope {

/// A lesson's scene on screen.
class SceneView : public QWidget {
public:
    SceneView();

    /// With `picked`, the keys can be clicked.
    void display(Scene scene, std::function<void(const std::string& key)> picked);
    [[nodiscard]] const Scene& scene() const { return scene_; }
    /// Where a key was last drawn; empty if it was not.
    [[nodiscard]] QRectF placeOf(std::string_view key) const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    Scene scene_;
    std::function<void(const std::string&)> picked_;
    ScenePlaces places_;
};

} // namespace ttlscope

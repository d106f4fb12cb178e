#pragma once

/// Marks what the host library exports. All else in it is hidden.
#define RAVINE_API __attribute__((visibility("default")))

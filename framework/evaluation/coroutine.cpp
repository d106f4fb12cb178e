// Boost.Context's switch between stacks, announced to the sanitizers, which cannot see it.
#include <boost/context/detail/fcontext.hpp>
#include <boost/context/protected_fixedsize_stack.hpp>

#include "evaluation/fiber.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace ravine::host {

// The level beneath boost::context::fiber is used because that class switches stacks in its
// constructor and on exit too, where the sanitizers cannot be told.
namespace context = boost::context;
using context::detail::transfer_t;

struct Coroutine::Context {
  /// As much as a thread gets. Only the pages that are touched take memory.
  static constexpr std::size_t stack_bytes = std::size_t{8} << 20U;

  /// One side of the switch.
  struct Side {
    context::detail::fcontext_t registers = nullptr;
    const void* bottom = nullptr;
    std::size_t size = 0;
    void* fake_stack = nullptr;
    void* thread = nullptr;
  };

  explicit Context(std::function<void()> function)
      : body(std::move(function)), stack(allocator.allocate()) {
    inside.registers = context::detail::make_fcontext(stack.sp, stack.size, enter);
    inside.bottom = static_cast<char*>(stack.sp) - stack.size;
    inside.size = stack.size;
#ifdef __SANITIZE_THREAD__
    inside.thread = __tsan_create_fiber(0);
#endif
  }

  ~Context() {
#ifdef __SANITIZE_THREAD__
    __tsan_destroy_fiber(inside.thread);
#endif
#ifdef __SANITIZE_ADDRESS__
    __asan_unpoison_memory_region(inside.bottom, inside.size);
#endif
    allocator.deallocate(stack);
  }

  static void enter(transfer_t arrival) {
    auto& self = *static_cast<Context*>(arrival.data);
    arrive(self.inside, self.outside, arrival);
    self.body();
    self.finished = true;
    self.jump(self.inside, self.outside);
  }

  void jump(Side& here, Side& there) {
#ifdef __SANITIZE_ADDRESS__
    __sanitizer_start_switch_fiber(finished ? nullptr : &here.fake_stack, there.bottom, there.size);
#endif
#ifdef __SANITIZE_THREAD__
    here.thread = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(there.thread, 0);
#endif
    arrive(here, there, context::detail::jump_fcontext(there.registers, this));
  }

  static void arrive([[maybe_unused]] Side& here, Side& there, transfer_t arrival) {
    there.registers = arrival.fctx;
#ifdef __SANITIZE_ADDRESS__
    __sanitizer_finish_switch_fiber(here.fake_stack, &there.bottom, &there.size);
#endif
  }

  std::function<void()> body;
  context::protected_fixedsize_stack allocator{stack_bytes};
  context::stack_context stack;
  Side inside;
  Side outside;
  bool finished = false;
};

Coroutine::Coroutine(std::function<void()> body)
    : context_(std::make_unique<Context>(std::move(body))) {}
Coroutine::~Coroutine() = default;

void Coroutine::resume() { context_->jump(context_->outside, context_->inside); }
void Coroutine::suspend() { context_->jump(context_->inside, context_->outside); }
bool Coroutine::finished() const { return context_->finished; }

}  // namespace ravine::host

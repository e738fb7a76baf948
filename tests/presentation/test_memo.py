import weakref

from measures.presentation.results import memo


def test_the_cache_forgets_its_oldest_results_at_its_bound():
    @memo.memo
    def large(k):
        return bytes(memo.MAX_BYTES // 4)

    for k in range(6):
        large(k)
    assert [memo.remembered(large, k) for k in range(6)] == [False] * 3 + [True] * 3


def test_an_answer_kept_beside_a_block_goes_with_it():
    class Thing:
        pass

    answer, block = memo.beside(lambda *_: Thing()), Thing()
    assert answer(block, 1) is answer(block, 1) is not answer(block, 2)
    kept = weakref.ref(answer(block, 1))
    del block
    assert kept() is None

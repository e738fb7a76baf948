from measures.presentation.results import memo


def test_the_cache_forgets_its_oldest_results_at_its_bound():
    @memo.memo
    def large(k):
        return bytes(memo.MAX_BYTES // 4)

    for k in range(6):
        large(k)
    assert [memo.remembered(large, k) for k in range(6)] == [False] * 3 + [True] * 3

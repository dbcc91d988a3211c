import asyncio
import threading

import pytest

from planner.web.errors import RefusalError
from planner.web.lanes import Lane


def test_a_full_lane_refuses_until_there_is_room_again():
    async def scenario():
        lane, gate = Lane(threads=1, room=2), threading.Event()
        held = [asyncio.create_task(lane.run(lambda: gate.wait(30))) for _ in range(2)]
        await asyncio.sleep(0)
        with pytest.raises(RefusalError, match="busy"):
            await lane.run(lambda: "refused")
        gate.set()
        return await asyncio.gather(*held), await lane.run(lambda: "served")

    # A browser of another test may be using this thread's event loop.
    outcome = []
    thread = threading.Thread(target=lambda: outcome.append(asyncio.run(scenario())))
    thread.start()
    thread.join()
    assert outcome == [([True, True], "served")]

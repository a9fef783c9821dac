; Oscx: Osc that can cross over to another table.

        include 'voice.inc'
        include 'crossfade.inc'
        crossfading_oscillator none,0

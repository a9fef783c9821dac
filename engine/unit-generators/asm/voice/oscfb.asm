; Oscfb: Oscpmi whose own wave is added to its phase input, times `feedback`.
;
; What is fed back is the mean of two samples, which keeps the loop from ringing at half the rate.

        include 'voice.inc'
        include 'crossfade.inc'
        pitched_arguments increment
        output  out
        input   amplitude,x
        table   wave,y
        input   in,x
        parameter x,mask
        parameter x,depth
        parameter x,feedback                    ; half of it, as it multiplies both samples
        state   x,history                       ; the sum of the two, times feedback
        state   x,last_sample
        state   l,phase
        state   x,doublings
        crossfade_arguments old_wave

samples macro   crossfades
        do      #16,_end
        move    n7,x1
        tfr     b,a             x:(r1)+,x0
        mac     x1,x0,a         x:<TEMP+1,x0
        mac     x1,x0,a         n1,x0
        and     x0,a            n3,x0
        add     x0,a            l:<TEMP,x
        if      crossfades
        add     x,b
        crossfade 1,'(r2)+'
        else
        add     x,b             a1,r5
        interpolate y
        endif
        mpy     y1,y0,a         a,y1
        macr    y1,y0,a         x:(r3)+,x0
        mpyr    x0,y1,a         a,x:<TEMP+1
        move    a,out:(r6)+
_end
        endm

        pitched 'y:(r4)+,r6'
        move    a10,l:<TEMP
        move    y:(r4)+,r3
        move    y:(r4)+,n3
        move    y:(r4)+,r1
        move    x:(r0)+,n1
        move    x:(r0)+,n7
        move    x:(r0)+,y0
        move    r0,n0
        move    x:(r0)+,x0
        move    x0,x:<TEMP+1
        move    x:(r0)+,y1
        move    (r0)+
        move    x:(r0),a
        tst     a
        jeq     _plain

        move    (r0)-
        double_phase
        move    n3,x0
        crossfade_begin
        move    n2,r5
        nop
        move    l:(r5),b
        samples 1
        move    n2,r2
        jmp     _done

_plain  crossfade_skip
        move    l:(r2),b
        samples 0
_done   move    n0,r1
        move    b10,l:(r2)+
        move    x:<TEMP+1,x0
        move    x0,x:(r1)+
        move    y1,x:(r1)

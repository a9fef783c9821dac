; DcBlock: out = in - mean, and then mean += rate * out. With a rate of 0, it only copies.

        output  out
        input   in
        parameter x,rate
        state   l,mean

        move    y:(r4)+,r6
        move    y:(r4)+,r1
        move    x:(r0)+,a
        tst     a               a,y0
        jeq     _copy
        move    l:(r2),b
        do      #16,_blocked
        move    in:(r1)+,a
        sub     b,a
        move    a,out:(r6)+     a,out_other\1
        mac     out_other\1,y0,b
_blocked
        move    b,l:(r2)+
        jmp     _done
_copy   do      #16,_copied
        move    in:(r1)+,x0
        move    x0,out:(r6)+
_copied
        move    (r2)+
_done
